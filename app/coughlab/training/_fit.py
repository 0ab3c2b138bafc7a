"""Gradient descent on scenes, with the weights averaged over the last steps."""

from collections.abc import Sequence

import numpy as np
import torch
from scipy.ndimage import binary_opening
from scipy.special import expit
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy, softplus
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from coughlab.progress import Progress
from coughlab.segmenters.learned.features import features
from coughlab.segmenters.learned.model import Model
from coughlab.segmenters.learned.network import DETECTOR, SCREEN, Weights
from coughlab.training._scenes import Batch, Placed, Scenes
from coughlab.training._takes import Material
from coughlab.training._torch_network import Network
from coughlab.training.excerpts import Excerpt

_SCENES_PER_STEP = 6
_KERNEL_RATE = 0.01
_KERNEL_DECAY = 0.05
_OTHER_RATE = 0.004
_ADAPTING_PACE = 0.15
_WARM_UP_SHARE = 0.03
_AVERAGED_SHARE = 0.1

_SUREST_FRAMES = 10
_UNTIMED_WORTH, _OTHER_WORTH = 20.0, 10.0  # of a take, in frames
_WRONG_LABEL_SHARE = 0.03
_KIND_WEIGHT = 0.1
_LISTENING_SHARES = (0.15, 0.35, 0.55, 0.75)
_ONSETS_FROM_SHARE = 0.3
_LIKELY_LOGIT = 1.0


def fit(
    excerpts: Sequence[Excerpt],
    *,
    steps: int,
    seed: int,
    start: Model | None = None,
    progress: Progress,
) -> Model:
    """A detector, and a screen that learns to let through whatever the detector may mark.

    It takes one thread, so that the number of cores cannot change the result.
    """
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    scenes = Scenes(excerpts, np.random.default_rng(seed))
    detector, screen = Network(DETECTOR), Network(SCREEN)
    if start:
        heard = torch.from_numpy(scenes.batch(4 * _SCENES_PER_STEP).features)
        detector.adopt(start.networks[0], heard)
        if start.screen:
            screen.adopt(start.screen, heard)
    namer = torch.nn.Linear(DETECTOR.width, len(scenes.kinds))
    everything = torch.nn.ModuleList([detector, screen, namer])
    kernels = _Muon([each for each in everything.parameters() if each.ndim == 4])
    small = [each for each in everything.parameters() if each.ndim < 4]
    others = torch.optim.Adam(small, fused=True)
    decay = 1 - 1 / max(1, _AVERAGED_SHARE * steps)
    blend = get_ema_multi_avg_fn(decay)  # type: ignore[no-untyped-call, unused-ignore]
    average = AveragedModel(everything, multi_avg_fn=blend, use_buffers=True)
    listening = {round(share * steps) for share in _LISTENING_SHARES}
    for step in range(steps):
        progress(step / steps)
        if step in listening:
            untimed = [scenes.materials[at] for at in scenes.untimed]
            _listen(detector.exported(), untimed, onsets=step > _ONSETS_FROM_SHARE * steps)
        pace = min((step + 1) / (_WARM_UP_SHARE * steps), 1.0, 1.5 * (1 - step / steps) + 0.05)
        pace *= _ADAPTING_PACE if start else 1
        batch = scenes.batch(_SCENES_PER_STEP)
        heard = torch.from_numpy(batch.features)
        hidden = detector.hidden(heard)
        logits = detector.answers(hidden)
        inside = logits[..., 0].detach().sigmoid()
        scenes.learn_from(batch, inside.numpy())
        loss = _loss(logits, batch) + _naming_loss(namer, hidden, batch)
        wanted = torch.maximum(inside, torch.from_numpy(batch.answers[..., 0]))
        loss += binary_cross_entropy_with_logits(screen(heard)[..., 0], wanted, reduction="sum")
        everything.zero_grad()
        torch.autograd.backward(loss / batch.loud.size)
        kernels.step(_KERNEL_RATE * pace)
        others.param_groups[0]["lr"] = _OTHER_RATE * pace
        others.step()
        average.update_parameters(everything)
    everything.load_state_dict(average.module.state_dict())
    progress(1.0)
    if not start:
        return Model([detector.exported()], screen=screen.exported())
    return Model([_halfway(start.networks[0], detector)], screen=_halfway(start.screen, screen))


def _halfway(start: Weights | None, network: Network) -> Weights:
    """Adapted all the way, a network forgets what the user's few recordings do not hold.

    The mean of the two keeps most of both (Wortsman et al. 2022).
    """
    adapted = network.exported()
    return {name: (array + (start or adapted)[name]) / 2 for name, array in adapted.items()}


def _naming_loss(namer: torch.nn.Linear, hidden: torch.Tensor, batch: Batch) -> torch.Tensor:
    """Having to tell a laugh from a drum keeps the network from lumping all else together."""
    kinds = torch.from_numpy(batch.kinds[:, :: DETECTOR.stride])
    loss = cross_entropy(namer(hidden[kinds >= 0]), kinds[kinds >= 0], reduction="sum")
    return _KIND_WEIGHT * DETECTOR.stride * loss


def _loss(logits: torch.Tensor, batch: Batch) -> torch.Tensor:
    """Each known frame counts. So do a take's surest 100 ms: a cough if it is untimed, else none.

    A few untimed excerpts hold no cough at all, so their loss has a ceiling.
    """
    answers, weights = torch.from_numpy(batch.answers), torch.from_numpy(batch.weights)
    loss = binary_cross_entropy_with_logits(logits, answers, weights, reduction="sum")
    inside = logits[..., 0]
    present = _surest(inside, batch.untimed, batch.loud).sigmoid()
    loss = loss - _UNTIMED_WORTH * (present + _WRONG_LABEL_SHARE).log().sum()
    absent = _surest(inside, batch.others, batch.weights[..., 0] > 0)
    return loss + _OTHER_WORTH * softplus(absent).sum()


def _surest(inside: torch.Tensor, takes: Sequence[Placed], allowed: np.ndarray) -> torch.Tensor:
    """For each take that has enough allowed frames, the mean of their highest logits."""
    mask = np.zeros((len(takes), allowed.shape[1]), bool)
    for row, take in zip(mask, takes, strict=True):
        row[take.frames] = allowed[take.scene, take.frames]
    rows = inside[[take.scene for take in takes]].masked_fill(torch.from_numpy(~mask), -1e4)
    enough = torch.from_numpy(mask.sum(axis=1) >= _SUREST_FRAMES)
    return rows[enough].topk(_SUREST_FRAMES).values.mean(dim=1)


def _listen(weights: Weights, untimed: Sequence[Material], *, onsets: bool) -> None:
    """Note where the network is sure of a cough, so that it learns to be as sure in noise."""
    for material in untimed:
        after = DETECTOR.context + -material.frames % DETECTOR.stride
        power = np.pad(material.unspoilt()[: material.frames], ((DETECTOR.context, after), (0, 0)))
        inside, onset = DETECTOR.logits(weights, features(power))[: material.frames].T
        material.onsets = expit(onset) if onsets else None
        material.likely = binary_opening(inside > _LIKELY_LOGIT, np.ones(_SUREST_FRAMES))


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
