import os
import subprocess
import sys
import types

import pytest

from entbench._study.provenance import object_digest

IMPORTS = "import dataclasses, functools, threading, types, numpy as np, pandas as pd\n"
# Each defines f, which depends on the number X in another way.
NOTEBOOKS = [
    "def f(c): return X",
    "def f(c, a=X): return a",
    "f = (lambda a: lambda c: a)(X)",
    "f = functools.partial(lambda c, a: a, a=X)",
    "P = types.SimpleNamespace(a=X)\ndef f(c): return P.a",
    "P = pd.Series({'a': X})\ndef f(c): return P.a",
    "P = np.array([X])\ndef f(c): return [P[0] for _ in c]",
    "P = {'a', 'b', 'c', X}\nL = threading.Lock()\ndef f(c): return L and min(P)",
    "P = np.random.default_rng(X)\ndef f(c): return P.random()",
    "@functools.cache\ndef g(): return X\ndef f(c): return g()",
    "@dataclasses.dataclass(slots=True)\nclass C:\n a: int\n def __call__(s, c): ...\nf = C(X)",
    "class C:\n @property\n def a(s): return X\n def m(s, c): return s.a\nf = C().m",
    "class C:\n @staticmethod\n def _a(): return X\ndef f(c): return C._a()",
    "class C: ...\nP = [C() for _ in range(40)]\nfor p in P: p.all, p.a = [*P], X\ndef f(c): P",
]


def digest_of(notebook, number):
    exec(IMPORTS + notebook.replace("X", str(number)), namespace := {"__name__": "__main__"})
    return object_digest(namespace["f"])


@pytest.mark.parametrize("notebook", NOTEBOOKS)
def test_the_digest_follows_what_a_function_depends_on(notebook):
    assert digest_of(notebook, 1) == digest_of(notebook, 1) != digest_of(notebook, 2)


def test_it_follows_a_variable_of_another_module():
    knobs = types.ModuleType("knobs")
    digests = []
    for knobs.VALUE, knobs.UNUSED in [(1, 1), (1, 2), (2, 2)]:
        digests.append(object_digest(lambda counts: knobs.VALUE))
    assert digests[0] == digests[1] != digests[2]


def test_it_is_the_same_in_another_process():
    code = (
        "from tests.study.test_digests import NOTEBOOKS, digest_of\n"
        "print(*(digest_of(notebook, 1) for notebook in NOTEBOOKS))"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONHASHSEED": "1"}
    elsewhere = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert elsewhere.split() == [digest_of(notebook, 1) for notebook in NOTEBOOKS]
