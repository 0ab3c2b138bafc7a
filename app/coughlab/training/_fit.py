"""Gradient descent on scenes, with the weights averaged over the last steps."""

from collections.abc import Sequence

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from coughlab.progress import Progress
from coughlab.segmenters.learned.network import Weights
from coughlab.training._scenes import Scenes
from coughlab.training._torch_network import Network
from coughlab.training.clips import Clip

_SCENES_PER_STEP = 16
_ONSET_WEIGHT = 4.0
_KERNEL_RATE = 0.01
_KERNEL_DECAY = 0.05
_OTHER_RATE = 0.004
_ADAPTING_PACE = 0.15
_WARM_UP_SHARE = 0.03
_AVERAGED_SHARE = 0.1


def fit(
    clips: Sequence[Clip],
    *,
    steps: int,
    seed: int,
    start: Weights | None = None,
    progress: Progress,
) -> Weights:
    """One network. It takes one thread, so that the number of cores cannot change the result."""
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    scenes = Scenes(clips, np.random.default_rng(seed))
    network = Network()
    if start:
        network.adopt(start, torch.from_numpy(scenes.batch(4 * _SCENES_PER_STEP)[0]))
    kernels = _Muon([each for each in network.parameters() if each.ndim == 4])
    others = torch.optim.Adam([each for each in network.parameters() if each.ndim < 4])
    decay = 1 - 1 / max(1, _AVERAGED_SHARE * steps)
    blend = get_ema_multi_avg_fn(decay)  # type: ignore[no-untyped-call, unused-ignore]
    average = AveragedModel(network, multi_avg_fn=blend, use_buffers=True)
    weight = torch.tensor([1.0, _ONSET_WEIGHT])
    for step in range(steps):
        progress(step / steps)
        pace = min((step + 1) / (_WARM_UP_SHARE * steps), 1.0, 1.5 * (1 - step / steps) + 0.05)
        pace *= _ADAPTING_PACE if start else 1
        features, targets = map(torch.from_numpy, scenes.batch(_SCENES_PER_STEP))
        loss = binary_cross_entropy_with_logits(network(features), targets, weight)
        network.zero_grad()
        torch.autograd.backward(loss)
        kernels.step(_KERNEL_RATE * pace)
        others.param_groups[0]["lr"] = _OTHER_RATE * pace
        others.step()
        average.update_parameters(network)
    network.load_state_dict(average.module.state_dict())
    progress(1.0)
    return network.exported()


class _Muon:
    """Nesterov momentum, with each kernel's update made orthogonal (Jordan et al. 2024).

    PyTorch's own takes no convolutions, and works in bfloat16, which most processors emulate.
    """

    def __init__(self, kernels: Sequence[torch.Tensor]) -> None:
        self._kernels = [(kernel, torch.zeros_like(kernel)) for kernel in kernels]

    def step(self, rate: float) -> None:
        for kernel, momentum in self._kernels:
            assert kernel.grad is not None
            momentum.lerp_(kernel.grad, 0.1)
            update = _orthogonal(kernel.grad.lerp(momentum, 0.9).flatten(1))
            kernel.data.mul_(1 - rate * _KERNEL_DECAY).sub_(update.view_as(kernel), alpha=rate)


def _orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    """A wide matrix with its singular values brought near 1, by Newton-Schulz iteration."""
    matrix = matrix / (matrix.square().sum().sqrt() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = 3.4445 * matrix + (-4.775 * gram + 2.0315 * gram @ gram) @ matrix
    return matrix
