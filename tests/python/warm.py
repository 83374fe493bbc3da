"""Run `dbt`, `propindex` or a script in a process of its own, without the cost of starting one.

Each test process keeps a server that has imported dbt and the library, and has parsed once. For
each `run` the server forks, and the child becomes the program: it has its own folder, environment,
output and exit code, and nothing that it does reaches the next child. Children share three things,
through files that last for one run of the tests: dbt's parse of this project, compiled Jinja, and
SQL with its ephemeral models put in.
"""

import atexit
import gc
import hashlib
import marshal
import os
import pickle
import pkgutil
import runpy
import subprocess
import sys
import tempfile
import threading
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = {"PYTHONPATH": str(ROOT / "python_models")}
PROGRAMS = {"dbt": "dbt.cli.main:cli", "propindex": "property_indices.cli:main"}
# What dbt and the library import only once a build needs it.
LATE_IMPORTS = (
    *("agate", "dbt.adapters.duckdb", "dbt.task.build", "holidays", "pandas"),
    *("plotly.graph_objects", "pyarrow.dataset", "pyarrow.parquet", "scipy.special", "shapely"),
    *("babel.dates", "statsmodels.tsa.statespace.kalman_smoother", "xlsxwriter"),
)

# The first process makes the folder. pytest's workers and their servers inherit its name.
if "WARM_FOLDER" not in os.environ:
    _folder = tempfile.TemporaryDirectory(prefix="warm-")
    os.environ["WARM_FOLDER"] = _folder.name
    atexit.register(_folder.cleanup)
FOLDER = Path(os.environ["WARM_FOLDER"])
os.environ["XDG_CACHE_HOME"] = str(FOLDER / "cache")
# Without bytecode, every process that a test starts would compile the library again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def run(command, cwd, env=None, stderr=subprocess.PIPE):
    """Like `subprocess.run` with captured text. `command` is a program, or Python's arguments."""
    command, server = list(map(str, command)), _server()
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        out = Path(folder, "out")
        err = out if stderr == subprocess.STDOUT else Path(folder, "err")
        environment = dict(os.environ | LIBRARY if env is None else env)
        pickle.dump((command, Path(cwd).absolute(), environment, out, err), server.stdin)
        server.stdin.flush()
        code = pickle.load(server.stdout)
        said = out.read_text("utf-8"), None if err == out else err.read_text("utf-8")
    return subprocess.CompletedProcess(command, code, *said)


@cache
def _server():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    server = subprocess.Popen([sys.executable, "-P", __file__], env=os.environ | LIBRARY, **pipes)
    atexit.register(server.communicate)
    return server


def _serve():
    """Fork for each request, and answer with the exit code. A child returns with its request."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    while requests.peek(1):
        request = pickle.load(requests)
        child = os.fork()
        if not child:
            return request
        pickle.dump(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), answers)
        answers.flush()
    sys.exit()


def _become(command, cwd, environment, out, err):
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, path in ((1, out), (2, err)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    _use_library((LIBRARY | environment)["PYTHONPATH"].split(os.pathsep)[0])
    sys.argv = command
    if command[0] in PROGRAMS:
        sys.exit(pkgutil.resolve_name(PROGRAMS[command[0]])())
    elif command[0] == "-c":
        exec(sys.argv.pop(1), {"__name__": "__main__"})
    else:
        runpy.run_path(command[0], run_name="__main__")


def _use_library(folder):
    """A copy of the project has its own library, which finds seeds from where it lies."""
    if folder != LIBRARY["PYTHONPATH"]:
        sys.path.insert(0, folder)
        for name in [name for name in sys.modules if name.split(".")[0] == "property_indices"]:
            del sys.modules[name]


def _import_everything():
    library = import_module("property_indices")
    ours = [module.name for module in pkgutil.walk_packages(library.__path__, "property_indices.")]
    for name in ("dbt.cli.main", *LATE_IMPORTS, *ours):
        if not name.endswith("__main__"):
            import_module(name)


def _rehearse():
    """Half of a parse is dbt making its schemas and reading macros, which it needn't do again."""
    from dbt.cli.main import dbtRunner
    from dbt_common.tests import enable_test_caching

    enable_test_caching()
    flags = ["--project-dir", ROOT, "--profiles-dir", ROOT, "--no-partial-parse", "--no-write-json"]
    flags += ["--log-level", "none", "--log-level-file", "none", "--no-static-parser"]
    # dbt's extractor would start a pool of threads, for which a forked child would wait for ever.
    # So the rehearsal fails at the first use of it, which is late. Its result is not needed.
    with (
        tempfile.TemporaryDirectory(dir=FOLDER) as folder,
        patch("dbt.parser.unit_tests.py_extract_from_source", None),
        patch("dbt.clients.jinja_static.py_extract_from_source", None),
    ):
        flags += ["--target-path", folder, "--log-path", folder]
        dbtRunner().invoke(["parse", *map(str, flags)])


def _place(*key):
    return FOLDER / hashlib.sha256(repr(key).encode()).hexdigest()


def _keep(path, content):
    """Another process or thread may be reading or writing the same path."""
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    draft.write_bytes(content)
    draft.replace(path)


def _share_the_parse():
    """dbt parses again whenever a var changes, but this project's parse depends on only a few.

    `engine/test_shared_parse.py` checks that. A copy of the project, or a host, parses as ever.
    """
    from dbt.cli import requires
    from dbt.contracts.graph.manifest import Manifest

    set_up = requires.setup_manifest

    def set_up_shared(context, **options):
        config = context.obj["runtime_config"]
        is_given = context.obj.get("manifest") is not None
        if is_given or Path(config.project_root) != ROOT or not context.obj["flags"].PARTIAL_PARSE:
            return set_up(context, **options)
        given = config.cli_vars
        shaping = map(given.get, ("records_model", "methods", "definitions"))
        path = _place(config.target_name, "data_dir" in given, *shaping)
        if path.exists():
            context.obj["manifest"] = manifest = Manifest()
            vars(manifest).update(pickle.loads(path.read_bytes()))
            return set_up(context, **options)
        set_up(context, **options)
        # A pickled `Manifest` comes back with its private fields mixed up. dbt makes those again.
        fields = vars(context.obj["manifest"]).items()
        return _keep(path, pickle.dumps({name: value for name, value in fields if name[0] != "_"}))

    requires.setup_manifest = set_up_shared


def _share_compiled_jinja():
    """A template's Python code depends on its text alone. Each build still renders it."""
    from dbt_common.clients.jinja import MacroFuzzEnvironment

    compile_ = MacroFuzzEnvironment.compile
    known = {}

    def compile_shared(environment, source):
        key = type(environment).__name__, source
        if key not in known:
            if not (path := _place(*key)).exists():
                _keep(path, marshal.dumps(compile_(environment, source)))
            known[key] = marshal.loads(path.read_bytes())
        return known[key]

    MacroFuzzEnvironment.compile = compile_shared


def _share_inlined_sql():
    """dbt parses a model's SQL to put its ephemeral parents in. That depends on the texts alone."""
    from dbt import compilation

    inject = compilation.inject_ctes_into_sql

    def inject_shared(sql, ctes):
        if not ctes:
            return inject(sql, ctes)
        if not (path := _place(sql, [cte.sql for cte in ctes])).exists():
            _keep(path, inject(sql, ctes).encode())
        return path.read_bytes().decode()

    compilation.inject_ctes_into_sql = inject_shared


if __name__ == "__main__":
    gc.set_threshold(50_000)
    _import_everything()
    _share_the_parse()
    _share_compiled_jinja()
    _share_inlined_sql()
    _rehearse()
    # A search for garbage in a child would copy every page of the server's memory.
    gc.freeze()
    _become(*_serve())
