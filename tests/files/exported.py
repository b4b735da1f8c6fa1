"""Run an export of any format."""

import re

import numpy as np
from qiskit import qasm3
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator, Statevector

from tests.support import run_script

SCRIPTS = ["qiskit", "pennylane"]
FORMATS = [*SCRIPTS, "qasm"]


def result_of(text, format):
    assert text.isascii()
    if format != "qasm":
        return run_script(text)["solve"]()
    return scaled_back(Statevector(_circuit(text)).data, text)


def scaled_back(state, text):
    """x from the final state, as the comments of an OpenQASM file say."""
    size, factor = int(re.search(r"the first (\d+) amplitudes", text)[1]), float(re.search(r"factor = (\S+)", text)[1])
    jacobi = re.search(r"J = \[(.*)\]", text)
    amplitudes = state[:size] * factor
    return amplitudes * (np.array(jacobi[1].split(","), dtype=float) if jacobi else 1)


def _circuit(text):
    """In a deep circuit the block encoding is multiplied out once, because Qiskit would expand each call anew."""
    text = re.sub("//.*", "", text)
    if text.count("@ block_encoding") < 4 or "negctrl" in text:
        return qasm3.loads(text)
    head, body = re.search(r"(gate block_encoding .*? \{)(.*?)\}", text, re.DOTALL).groups()
    qubits = [f"q[{k}]" for k in range(head.count(",") + 1)]
    call = f"qubit[{len(qubits)}] q; block_encoding {', '.join(qubits)};"
    forward = UnitaryGate(Operator(qasm3.loads(f'OPENQASM 3.0; include "stdgates.inc"; {head}{body}}} {call}')))
    calls = {"block_encoding": forward, "block_encoding_dg": forward.inverse()}
    hollow = qasm3.loads(text.replace(head + body, head))
    circuit = hollow.copy_empty_like()
    for step in hollow.data:
        circuit.append(calls.get(step.name, step.operation), step.qubits)
    return circuit


def run_as_main(text):
    exec(compile(text, "exported.py", "exec"), {"__name__": "__main__"})


def off(x, exact):
    assert x.shape == exact.shape
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)
