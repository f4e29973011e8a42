"""The sample inputs and golden files that come with fishsim."""

from pathlib import Path

from fishsim.errors import InputError, Place
from fishsim.writers.files import write_files


def shipped(name: str) -> Path:
    """The folder `decks` or `golden`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "data" / name
    return installed if installed.is_dir() else package.parent / name


def sample_files() -> dict[str, Path]:
    """Each sample by the name that it has once copied."""
    paths: dict[str, Path] = {}
    for folder, prefix in ((shipped("decks"), ""), (shipped("golden"), "golden/")):
        files = sorted(path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
        paths |= {prefix + path.relative_to(folder).as_posix(): path for path in files}
    return paths


def descriptions() -> dict[str, str]:
    """What decks/README.md says of each sample."""
    said: dict[str, str] = {}
    for line in (shipped("decks") / "README.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("| `"):
            names, description = line.strip("| ").split(" | ", 1)
            said |= dict.fromkeys(names.split("`")[1::2], description.replace("`", ""))
    return said


def copy_samples(folder: Path) -> list[Path]:
    """Copy the samples into a folder. A file there that differs from its sample stops the copy."""
    outputs = [(folder / name, path.read_bytes()) for name, path in sample_files().items()]
    for path, content in outputs:
        if path.is_file() and path.read_bytes() != content:
            raise InputError(Place(str(path)), "this differs from the sample of its name; choose another folder")
    missing = [(path, content) for path, content in outputs if not path.is_file()]
    write_files(missing, folders=sorted({path.parent for path, _ in outputs}))
    return [path for path, _ in outputs]
