import ast

import pytest

import fishsim
from tests.support import ROOT

FORBIDDEN = {
    "models": (
        "fishsim.readers",
        "fishsim.writers",
        "fishsim.programs",
        "fishsim.cli",
        "click",
        "yaml",
        "matplotlib",
        "pathlib",
    ),
    "readers": ("fishsim.writers", "fishsim.programs", "fishsim.cli", "click", "matplotlib"),
    "writers": ("fishsim.readers", "fishsim.programs", "fishsim.cli", "click"),
    "programs": ("fishsim.cli", "click", "matplotlib"),
    "cli": ("fishsim.models", "fishsim.readers", "numpy", "yaml"),
}


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_point_one_way(layer):
    for path in (ROOT / "fishsim" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            names = [node.module] if isinstance(node, ast.ImportFrom) else []
            names += [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            assert not [name for name in names if name.startswith(FORBIDDEN[layer])], path


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text()
    for name in fishsim.__all__:
        assert getattr(fishsim, name) is not None
        assert f"`{name}" in manual, name
