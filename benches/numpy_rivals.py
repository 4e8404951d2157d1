"""Predictive coding and the predictive spiking neuron in NumPy, as baselines for `rivals.py`."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Single = NDArray[np.float32]
Double = NDArray[np.float64]

STEP_MS, STEPS, INPUTS, LENGTH = 0.05, 8080, 200, 100


def sequence_traces(random: np.random.Generator) -> Double:
    """The input traces of one presentation of Fig. 2, with a row for each step."""
    counts = random.binomial(STEPS, random.integers(0, 10, INPUTS) * STEP_MS / 1000)
    planned = random.integers(4040) + 40 * np.arange(1, LENGTH + 1) + random.integers(-40, 40, LENGTH)
    steps = np.concatenate([planned, random.integers(STEPS, size=counts.sum())])
    sources = np.concatenate([np.arange(LENGTH), np.repeat(np.arange(INPUTS), counts)])
    traces, decay = np.zeros((STEPS, INPUTS)), np.exp(-STEP_MS / 2)
    np.add.at(traces, (steps, sources), 1)
    for earlier, later in pairwise(traces):
        later += decay * earlier
    return traces


def learn_sequence(weights: Double, traces: Double, rate: float = 5e-4) -> int:
    """One pass of online learning, in place. Returns the number of spikes."""
    leak, threshold = 1 - STEP_MS / 10, 1.4
    eligibility, voltage, fired, spikes = np.zeros(INPUTS), 0.0, False, 0
    for x in traces:
        error = x - voltage * weights
        weights += weights * (rate * voltage * error + rate * float(error @ weights) * eligibility)
        eligibility *= leak
        eligibility += x
        voltage = leak * voltage + float(weights @ x) - threshold * fired
        fired = voltage > threshold
        spikes += fired
    return spikes


def logistic(x: Single) -> Single:
    return np.reciprocal(np.float32(1) + np.exp(-x))


class Coding:
    """784-600-600-10 with variance 1, in single precision. Like spikecast, it skips products that cannot have changed."""

    def __init__(self, random: np.random.Generator) -> None:
        sizes = list(pairwise([784, 600, 600, 10]))
        self.weights = [(4 * np.sqrt(6 / sum(size)) * random.uniform(-1, 1, size)).astype(np.float32) for size in sizes]
        self.biases = [np.zeros(size[1], np.float32) for size in sizes]
        self.moments = [(np.zeros_like(p), np.zeros_like(p), np.zeros_like(p)) for p in self.weights + self.biases]
        self.updates = 0

    def predict(self, pixels: Single) -> Single:
        (w1, w2, w3), (b1, b2, b3) = self.weights, self.biases
        return np.asarray(logistic(logistic(pixels @ w1 + b1) @ w2 + b2) @ w3 + b3)

    def learn(self, pixels: Single, targets: Single) -> None:
        (w1, w2, w3), (b1, b2, b3) = self.weights, self.biases
        mu1 = pixels @ w1 + b1
        x1, f1 = mu1.copy(), logistic(mu1)
        mu2 = f1 @ w2 + b2
        x2, f2 = mu2.copy(), logistic(mu2)
        e1, e2, e3 = np.zeros_like(x1), np.zeros_like(x2), targets - (f2 @ w3 + b3)
        size, last_change = np.full(len(pixels), 0.2, np.float32), np.full(len(pixels), np.inf, np.float32)
        for step in range(20):
            g2 = f2 * (1 - f2) * (e3 @ w3.T) - e2
            steepest = np.abs(g2).max(1)
            if step > 0:
                g1 = f1 * (1 - f1) * (w2 @ e2.T).T - e1
                steepest = np.maximum(steepest, np.abs(g1).max(1))
            while (grows := size * steepest > last_change).any():
                size[grows] /= 2
            last_change = size * steepest
            x2 += size[:, None] * g2
            if step > 0:
                x1 += size[:, None] * g1
                f1 = logistic(x1)
                e1, mu2 = x1 - mu1, f1 @ w2 + b2
            f2 = logistic(x2)
            e2, e3 = x2 - mu2, targets - (f2 @ w3 + b3)
        errors = [e / len(pixels) for e in (e1, e2, e3)]
        signals = [rates.T @ e for rates, e in zip((pixels, f1, f2), errors, strict=True)]
        self.adam(signals + [e.sum(0) for e in errors])

    def adam(self, signals: list[Single]) -> None:
        """In place, to spare the memory traffic of temporary arrays."""
        self.updates += 1
        rate = 0.001 * (1 - 0.999**self.updates) ** 0.5 / (1 - 0.9**self.updates)
        for values, signal, (mean, square, spare) in zip(
            self.weights + self.biases, signals, self.moments, strict=True
        ):
            # The sums leave out Adam's factors of 0.1 and 0.001, which the last step puts back.
            mean *= 0.9
            mean += signal
            square *= 0.999
            square += np.square(signal, out=signal)
            np.sqrt(square, out=spare)
            spare += 1e-8 / 0.001**0.5
            np.divide(mean, spare, out=spare)
            spare *= rate * 0.1 / 0.001**0.5
            values += spare
