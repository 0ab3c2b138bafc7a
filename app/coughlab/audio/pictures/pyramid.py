"""One measure of one sound at every power-of-two step, in bounded memory."""

import threading
import time
from collections import OrderedDict
from typing import NamedTuple

import numpy as np

from coughlab.audio.pictures.measures import Layers, Measure, join, merge
from coughlab.audio.pictures.summary import Summary
from coughlab.errors import CoughLabError, explain
from coughlab.sound import Sound

SHORT_FRAMES = 1 << 20
TILES_LIMIT_BYTES = 48 << 20
SAVE_EVERY_S = 10.0

_TILE_COLUMNS = 256
_TILE_FRAMES = 1 << 20
_TILE_OVERHEAD_BYTES = 4096
_QUICK_WORK = 1 << 21
_PASSABLE_BLUR = 4


class Columns(NamedTuple):
    """Columns from number `first` on, each `step` samples wide."""

    step: int
    first: int
    layers: Layers


class _Tile(NamedTuple):
    step: int
    number: int


class Pyramid:
    """Coarse steps come from a `Summary`; finer ones from tiles, made as they are asked for.

    A short sound is measured on the spot. A long one is measured from the first `look_at` on, by
    a thread that lives while `busy`; meanwhile `columns` gives the best there is, and `version`
    rises as that improves.
    What cannot be read stays blank, and `problem` says why. Call it from one thread.
    """

    def __init__(self, sound: Sound, measure: Measure, *, cache_key: str = "") -> None:
        self.sound, self.measure = sound, measure
        self.version = 0
        self.problem = ""
        self._short = sound.frames <= SHORT_FRAMES
        self.summary = Summary(sound, measure, "" if self._short else cache_key)
        self._tiles: OrderedDict[_Tile, Layers] = OrderedDict()
        self._tiles_bytes = 0
        self._wanted: list[_Tile] = []
        self._focus = 0
        self._lock = threading.RLock()
        self._summarising = threading.Lock()
        self._worker: threading.Thread | None = None
        self._looked_at = self._looked_in_cache = self._stopped = False
        self._saved_at_s = time.monotonic()
        if self._short:
            self.finish_summary()

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def glimpse(self, wait_s: float) -> None:
        """Measure one chunk, for a first picture. More would take time from painting that."""
        with self._lock:
            self._wake()
            worker = self._worker
        if worker:
            worker.join(wait_s)

    def step_for(self, samples_per_pixel: float) -> int:
        """The coarsest step that gives every pixel a column, or nearly so."""
        if samples_per_pixel < self.measure.finest_summary_step:
            samples_per_pixel *= self.measure.widest_pixels
        step = 1 << max(int(samples_per_pixel).bit_length() - 1, 0)
        return min(max(step, self.measure.finest_step), self.summary.top_step)

    def columns(self, step: int, start: float, end: float, *, wait: bool = False) -> Columns:
        """The columns that touch samples `start` to `end`. With `wait` they are final."""
        last = min(int(end // step) + 1, self._count(step))
        first = min(max(int(start // step), 0), last - 1)
        if wait:
            self.finish_summary()
        if step >= self.summary.step:
            return Columns(step, first, tuple(a[first:last] for a in self.summary.levels[step]))
        tiles = self._tiles_of(step, first, last)
        at_once = wait or self._short or self._better_at_once(tiles)
        parts = [self._tile(tile) if at_once else self._best(tile) for tile in tiles]
        skip = first - tiles[0].number * _tile_columns(step)
        return Columns(step, first, tuple(a[skip : skip + last - first] for a in join(parts)))

    def look_at(self, step: int, start: float, end: float) -> None:
        """Have this stretch measured next, then what lies just beside it."""
        with self._lock:
            self._focus, self._looked_at = max(int(start), 0), True
            self._wanted = []
            if step < self.summary.step and not self._short:
                first, last, margin = int(start // step), int(end // step) + 1, _TILE_COLUMNS
                tiles = self._tiles_of(step, first, last)
                tiles += self._tiles_of(step, first - margin, last + margin)
                self._wanted = [tile for tile in dict.fromkeys(tiles) if tile not in self._tiles]
            self._wake()

    def finish_summary(self) -> None:
        while not self.summary.complete:
            self._summarise_more()

    def stop(self) -> None:
        """Return once the thread has let go of the sound."""
        with self._lock:
            self._stopped, worker = True, self._worker
        if worker:
            worker.join()

    def _wake(self) -> None:
        if not self._worker and self._has_work():
            self._worker = threading.Thread(target=self._work, name="pictures", daemon=True)
            self._worker.start()

    def _has_work(self) -> bool:
        summarising = not self.summary.complete and (self._looked_at or not self.version)
        return not self._stopped and (summarising or bool(self._wanted))

    def _work(self) -> None:
        try:
            while True:
                with self._lock:
                    if not self._has_work():
                        self._worker = None
                        return
                    tile = self._wanted.pop(0) if self._wanted else None
                if tile:
                    self._tile(tile)
                    self.version += 1
                else:
                    self._summarise_more()
        except BaseException:
            self._stopped, self._worker = True, None
            raise

    def _summarise_more(self) -> None:
        with self._summarising:
            if self.summary.complete:
                return
            loaded = not self._looked_in_cache and self.summary.load()
            self._looked_in_cache = True
            if not loaded:
                first, count = self.summary.next_chunk(self._focus)
                self.summary.put(first, self._measured(self.summary.step, first, count))
                # A day takes minutes at 48 kHz: looking at another recording must not waste them.
                due = time.monotonic() - self._saved_at_s >= SAVE_EVERY_S
                if (due or self.summary.complete) and not self.problem:
                    self.summary.save()
                    self._saved_at_s = time.monotonic()
            self.version += 1

    def _measured(self, step: int, first: int, count: int) -> Layers:
        try:
            return self.measure.columns(self.sound, step, first, count)
        except (CoughLabError, OSError) as error:
            self.problem = explain(error)
            return self.measure.blank(count)

    def _count(self, step: int) -> int:
        return -(-self.sound.frames // step)

    def _tiles_of(self, step: int, first: int, last: int) -> list[_Tile]:
        size = _tile_columns(step)
        numbers = range(max(first, 0) // size, -(-min(last, self._count(step)) // size))
        return [_Tile(step, number) for number in numbers]

    def _extent(self, tile: _Tile) -> tuple[int, int]:
        size = _tile_columns(tile.step)
        return tile.number * size, min((tile.number + 1) * size, self._count(tile.step))

    def _held(self, tile: _Tile) -> Layers | None:
        with self._lock:
            if tile in self._tiles:
                self._tiles.move_to_end(tile)
            return self._tiles.get(tile)

    def _tile(self, tile: _Tile) -> Layers:
        if held := self._held(tile):
            return held
        first, last = self._extent(tile)
        # Below the finest summary step, each step has frames of its own.
        finer = self._finer(tile) if tile.step > self.measure.finest_summary_step else []
        layers = merge(join(finer), 2) if finer else self._measured(tile.step, first, last - first)
        with self._lock:
            if tile not in self._tiles:
                self._tiles[tile] = layers
                self._tiles_bytes += _size_bytes(layers)
            while self._tiles_bytes > TILES_LIMIT_BYTES:
                self._tiles_bytes -= _size_bytes(self._tiles.popitem(last=False)[1])
        return layers

    def _better_at_once(self, tiles: list[_Tile]) -> bool:
        """Whether the missing tiles are quick to make, and a stand-in would be a visible blur."""
        step = tiles[0].step
        missing = [tile for tile in tiles if tile not in self._tiles]
        if len(missing) * _tile_columns(step) * self.measure.work(step) > _QUICK_WORK:
            return False
        return any(
            not self._finer(tile) and self._coarser(tile).step > step * _PASSABLE_BLUR
            for tile in missing
        )

    def _best(self, tile: _Tile) -> Layers:
        if held := self._held(tile):
            return held
        if finer := self._finer(tile):
            return merge(join(finer), 2)
        coarse = self._coarser(tile)
        rows = np.arange(*self._extent(tile)) // (coarse.step // tile.step) - coarse.first
        return tuple(layer[rows] for layer in coarse.layers)

    def _finer(self, tile: _Tile) -> list[Layers]:
        """The same stretch at half the step, if all of it is held."""
        first, last = self._extent(tile)
        halves = self._tiles_of(tile.step // 2, 2 * first, 2 * last) if tile.step > 1 else []
        held = [layers for half in halves if (layers := self._tiles.get(half))]
        return held if len(held) == len(halves) else []

    def _coarser(self, tile: _Tile) -> Columns:
        """The finest columns held that are coarser than `tile` and cover it."""
        start, step = self._extent(tile)[0] * tile.step, tile.step * 2
        while step < self.summary.step:
            parent = _Tile(step, start // step // _tile_columns(step))
            if held := self._tiles.get(parent):
                return Columns(step, self._extent(parent)[0], held)
            step *= 2
        return Columns(step, 0, self.summary.levels[step])


def _tile_columns(step: int) -> int:
    return min(max(_TILE_FRAMES // step, 1), _TILE_COLUMNS)


def _size_bytes(layers: Layers) -> int:
    return sum(layer.nbytes for layer in layers) + _TILE_OVERHEAD_BYTES
