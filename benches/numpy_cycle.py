"""One training cycle of the 784-1000-10 network in NumPy, tuned: the baseline of mnist_cycle.py.

It works in float32 and in place, computes the input drive once, keeps a block of examples in cache through all 120
steps, jumps over the clamped phase in closed form, and fits all predictors in one batched solve.
"""

import gzip
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

HIDDEN, OUTPUTS = 1000, 10
STEPS, EARLY_STEPS, FREE_STEPS, STEP = 120, 12, 13, 0.1
CYCLE, LEARNING = 500, 10
HIDDEN_RATE, OUTPUT_RATE = 0.03, 0.02


def read_idx(folder: Path, name: str, header: int) -> NDArray[np.uint8]:
    plain = folder / name
    content = plain.read_bytes() if plain.exists() else gzip.decompress((folder / f"{name}.gz").read_bytes())
    return np.frombuffer(content, np.uint8, offset=header)


def approach(activity: Floats, negated_input: Floats, share: float) -> None:
    """Moves `activity` that share of the way to the logistic of the input, which it overwrites."""
    np.exp(negated_input, out=negated_input)
    negated_input += 1
    np.divide(share, negated_input, out=negated_input)
    activity *= 1 - share
    activity += negated_input


def predict(traces: Floats) -> Floats:
    """Fits each unit on all but the first examples of `traces` (step, example, unit), and predicts those."""
    predicted = np.empty((LEARNING, traces.shape[2]), np.float32)
    for first in range(0, traces.shape[2], 16):
        columns = traces[:, :, first : first + 16].transpose(2, 0, 1).astype(np.float64, order="C")
        means = columns[:, :, LEARNING:].mean(axis=2, keepdims=True)
        columns -= means
        # Second differences keep the normal equations well enough conditioned.
        for _ in range(2):
            columns[:, 1:EARLY_STEPS] = np.diff(columns[:, :EARLY_STEPS], axis=1)
        fitting = columns[:, :, LEARNING:]
        sums = fitting @ fitting.transpose(0, 2, 1)
        squares = sums[:, :-1, :-1] * (1 + 2e-14 * np.eye(EARLY_STEPS)) + 1e-24 * np.eye(EARLY_STEPS)
        coefficients = np.linalg.solve(squares, sums[:, :-1, -1:])
        fitted = (coefficients * columns[:, :-1, :LEARNING]).sum(axis=1) + means[:, -1]
        predicted[:, first : first + 16] = fitted.T
    return np.maximum(predicted, 0)


@dataclass
class Layer:
    weights: Floats
    bias: Floats
    squares: Floats
    rate: float

    @classmethod
    def drawn(cls, inputs: int, units: int, rate: float, random: np.random.Generator) -> "Layer":
        weights = random.uniform(0, np.sqrt(6 / (inputs * units)), (inputs, units)).astype(np.float32)
        return cls(weights, random.normal(-0.5, 1, units).astype(np.float32), np.zeros_like(weights), rate)

    def learn(self, pre: Floats, surprise: Floats) -> None:
        signal = pre.T @ (surprise / LEARNING)
        self.squares += signal * signal
        self.weights += self.rate * signal / (np.sqrt(self.squares) + 1e-7)
        self.bias += self.rate * surprise[0] / LEARNING


class Network:
    def __init__(self, random: np.random.Generator) -> None:
        self.first = Layer.drawn(784, HIDDEN, HIDDEN_RATE, random)
        self.second = Layer.drawn(HIDDEN, OUTPUTS, OUTPUT_RATE, random)
        self.traces = np.empty((EARLY_STEPS + 1, CYCLE, HIDDEN + OUTPUTS), np.float32)

    def run_free(self, drive: Floats, steps: int, traces: Floats | None) -> Floats:
        """Returns the hidden activity. `traces` gets the early steps and the last."""
        forward = -self.second.weights
        backward = np.ascontiguousarray(forward.T)
        hidden, outputs = np.zeros_like(drive), np.zeros((len(drive), OUTPUTS), np.float32)
        to_hidden = np.empty_like(drive)
        for step in range(steps):
            np.matmul(outputs, backward, out=to_hidden)
            to_hidden -= drive
            approach(outputs, hidden @ forward - self.second.bias, STEP)
            approach(hidden, to_hidden, STEP)
            if traces is not None and (step < EARLY_STEPS or step == steps - 1):
                row = traces[min(step, EARLY_STEPS)]
                row[:, :HIDDEN], row[:, HIDDEN:] = hidden, outputs
        return hidden

    def cycle(self, pixels: NDArray[np.uint8], labels: NDArray[np.uint8], block: int) -> float:
        """Makes one update, and returns the mean absolute error of the predictions behind it."""
        inputs: Floats = np.divide(pixels, 255, dtype=np.float32)
        drive: Floats = inputs @ self.first.weights + self.first.bias
        for first in range(0, CYCLE, block):
            self.run_free(drive[first : first + block], STEPS, self.traces[:, first : first + block])
        predicted = predict(self.traces)

        targets = np.eye(OUTPUTS, dtype=np.float32)[labels[:LEARNING]]
        clamped = self.run_free(drive[:LEARNING], FREE_STEPS, None)
        approach(clamped, -drive[:LEARNING] - targets @ self.second.weights.T, 1 - (1 - STEP) ** (STEPS - FREE_STEPS))
        self.first.learn(inputs[:LEARNING], clamped - predicted[:, :HIDDEN])
        self.second.learn(clamped, targets - predicted[:, HIDDEN:])
        return float(np.abs(predicted - self.traces[-1, :LEARNING]).mean())
