"""Times the free phase of the full-width CIFAR-10 network, beside the same equations in PyTorch.

    python benches/convolution.py --data CIFAR_DIR [--program target/release/spikecast]

Both use one thread, start from random weights of the same size, and stop once no unit moves by 1e-6. It needs torch.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import torch
from measure import run
from torch.nn.functional import conv_transpose2d, max_pool2d, max_unpool2d

WIDTH = 256
IMAGES = 40
BATCH = 20
ROUNDS = 3
TOLERANCE = 1e-6
MOST_STEPS = 160


def spikecast_seconds(program: Path, data: Path) -> float:
    """The cost of scoring one more image, with the weights as they start."""

    def scoring(n_images: int) -> float:
        flags = f"--width {WIDTH} --methods predictive --perfect-prediction --rate-scale 0 --epochs 1 --most-updates 1"
        with tempfile.TemporaryDirectory() as folder:
            words = [*flags.split(), f"--most-scored={n_images}", "--threads=1", "--quiet", f"--output={folder}/out"]
            return run(program, "simulate", "cifar", "--data", data, *words).cpu_s

    return (scoring(1 + IMAGES) - scoring(1)) / IMAGES


def settle(images: torch.Tensor) -> float:
    """The seconds that a batch takes to settle in a new network."""
    lower = torch.nn.Conv2d(3, WIDTH, 3)
    upper = torch.nn.Conv2d(WIDTH, 2 * WIDTH, 3)
    dense = torch.nn.Linear(2 * WIDTH * 6 * 6, 10)
    start = time.process_time()
    drive = max_pool2d(lower(images), 2)
    state = [torch.zeros_like(drive), torch.zeros(len(images), 2 * WIDTH, 6, 6), torch.zeros(len(images), 10)]
    for _ in range(MOST_STEPS):
        first, second, outputs = state
        pooled, winners = max_pool2d(upper(first), 2, return_indices=True)
        feedback = conv_transpose2d(max_unpool2d(second, winners, 2, output_size=[13, 13]), upper.weight)
        inputs = [drive + feedback, pooled + (outputs @ dense.weight).view_as(second), dense(second.flatten(1))]
        moved = [(summed / 2).clamp(0, 1) for summed in inputs]
        if all((new - old).abs().max() <= TOLERANCE for new, old in zip(moved, state, strict=True)):
            break
        state = moved
    return time.process_time() - start


def torch_seconds(data: Path) -> float:
    records = np.fromfile(data / "test_batch.bin", np.uint8).reshape(-1, 3073)[:IMAGES]
    pixels = torch.from_numpy(records[:, 1:].reshape(-1, 3, 32, 32)).float()
    images = (pixels - pixels.mean()) / (3 * pixels.std())
    with torch.no_grad():
        return sum(settle(batch) for batch in images.split(BATCH)) / IMAGES


def main(program: Path, data: Path) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    ours = statistics.median(spikecast_seconds(program, data) for _ in range(ROUNDS))
    theirs = statistics.median(torch_seconds(data) for _ in range(ROUNDS))
    print(f"An image takes {ours:.3f} s in spikecast and {theirs:.3f} s in PyTorch {torch.__version__}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--data", type=Path, required=True)
    arguments = parser.parse_args()
    main(arguments.program, arguments.data)
