import ast
from graphlib import TopologicalSorter

import pytest

import fishsim
from fishsim.models.assessment.methods import METHODS
from fishsim.programs import SUMMARIES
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


PACKAGE = ROOT / "fishsim"


def imports(path):
    """Each module that a file imports, with the names that it takes from it."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield node.module, [alias.name for alias in node.names]
        elif isinstance(node, ast.Import):
            yield from ((alias.name, []) for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_point_one_way(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        modules = {module for module, _ in imports(path)} - (
            {"fishsim.readers.declarations"} if layer == "cli" else set()
        )
        assert not [module for module in modules if module.startswith(FORBIDDEN[layer])], path


@pytest.mark.parametrize("program", SUMMARIES)
def test_a_program_has_the_usual_files_and_its_own_tests(program):
    files = {path.stem for path in (PACKAGE / "programs" / program).glob("*.py")}
    assert files >= {"settings", "inputs", "analysis", "tables", "pages", "figures"}
    assert list((ROOT / "tests" / "programs" / program).glob("test_*.py"))


@pytest.mark.parametrize("program", [*SUMMARIES, "common"])
def test_programs_do_not_import_one_another(program):
    allowed = {program, "common", *(["quotae"] if program == "risk" else [])}
    for path in (PACKAGE / "programs" / program).glob("*.py"):
        assert {
            module.split(".")[2] for module, _ in imports(path) if module.startswith("fishsim.programs.")
        } <= allowed


def test_tables_pages_and_figures_call_no_model_or_reader():
    for path in (path for stem in ("tables", "pages", "figures") for path in PACKAGE.glob(f"programs/*/{stem}.py")):
        for module, names in imports(path):
            if module.startswith(("fishsim.models", "fishsim.readers")):  # for types and constants, and to mark a peak
                assert {name for name in names if name.islower()} <= {"best_cell"}, path


def test_readers_and_writers_are_not_named_for_a_program():
    stems = {path.stem for layer in ("readers", "writers") for path in (PACKAGE / layer).rglob("*.py")}
    assert not [
        stem for stem in stems - {"monthly_series", "sam_configuration", "sam_lists"} if stem.split("_")[0] in SUMMARIES
    ]


@pytest.mark.parametrize("layer", ["models", "readers"])
def test_no_imports_go_round_in_a_circle(layer):
    """Those inside a function or under TYPE_CHECKING count too."""
    graph = {}
    for path in (PACKAGE / layer).rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        graph[name] = {one for module, names in imports(path) for one in (module, *(f"{module}.{n}" for n in names))}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)  # a circle raises an error that names it


def test_nothing_outside_a_method_asks_which_it_is():
    of_methods = tuple(f"fishsim.models.assessment.{name}." for name in METHODS)
    for path in PACKAGE.rglob("*.py"):
        is_own = path.name == "methods.py" or {path.parent.name, path.stem.split("_")[0]} & set(METHODS)
        imported = [module for module, _ in imports(path) if module.startswith(of_methods)]
        compared = [
            constant.value
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.Compare)
            for constant in ast.walk(node)
            if isinstance(constant, ast.Constant) and constant.value in METHODS
        ]
        assert is_own or not imported + compared, path


def test_the_tests_mirror_the_package():
    for path in (ROOT / "tests").rglob("test_*.py"):
        folder = path.parent.relative_to(ROOT / "tests")
        assert (PACKAGE / folder).is_dir() or folder.name in ("laws", "coverage"), (
            path
        )  # the laws hold for the whole package


def test_every_public_function_of_the_models_has_a_docstring():
    for path in (PACKAGE / "models").rglob("*.py"):
        public = [node for node in ast.parse(path.read_text()).body if not getattr(node, "name", "_").startswith("_")]
        public += [inner for node in public if isinstance(node, ast.ClassDef) for inner in node.body]
        for node in public:
            if isinstance(node, ast.FunctionDef) and not (node.name.startswith("_") or node.decorator_list):
                assert ast.get_docstring(node), (path, node.name)


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text()
    for name in fishsim.__all__:
        assert getattr(fishsim, name) is not None
        assert f"`{name}" in manual, name
