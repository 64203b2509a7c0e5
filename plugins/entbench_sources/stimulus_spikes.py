"""Binary words of simulated neurons that are tuned to a stimulus."""

import numpy as np

from entbench import JointCounts, JointSource
from entbench_sources._arrays import Floats
from entbench_sources._margins import MAX_PAIRS, entropy
from entbench_sources._ranges import check_range

_GROUPS = 4
# A hidden state, shared by all cells, multiplies their odds of firing by one of these.
_GAINS = np.array([2 / 3, 3 / 2])


class StimulusSpikes(JointSource):
    """Simulated spike words x in response to a few equally likely stimuli y; not a recording.

    The stimuli are directions, evenly spaced around a circle. The cells prefer 0°, 90°, 180° and
    270° in turn. A cell's odds of firing are those of `rate`, times exp(tuning × the cosine of the
    angle from its preference), times a hidden gain of 2/3 or 3/2 that correlates the cells.
    Estimators are told both alphabets.

    Options:
        stimuli: the number of directions, from 2 to 64.
        cells: the length of a word, from 4 to 60.
        rate: a cell's typical chance of firing, from 1e-6 to 0.5.
        tuning: from 0, where I is 0, to 10.
    """

    citation = "This project's own model: cosine-tuned Bernoulli cells with a shared gain"
    domain = "spike words"
    notes = ("These spike words are simulated, not recorded.",)
    max_n = MAX_PAIRS

    def __init__(
        self, *, stimuli: int = 8, cells: int = 20, rate: float = 0.1, tuning: float = 1
    ) -> None:
        check_range("stimuli", stimuli, 2, 64)
        check_range("cells", cells, _GROUPS, 60)
        check_range("rate", rate, 1e-6, 0.5)
        check_range("tuning", tuning, 0, 10)
        angles = 2 * np.pi * (np.arange(stimuli)[:, None] / stimuli - np.arange(_GROUPS) / _GROUPS)
        odds = rate / (1 - rate) * _GAINS[:, None, None] * np.exp(tuning * np.cos(angles))
        self._chances = odds / (1 + odds)  # by gain, stimulus and group
        self._groups = np.arange(cells) % _GROUPS
        self.alphabet = 2**cells, stimuli
        # All that a word says of the stimulus is how many cells of each group fire.
        given_stimulus = self._chances_of_spike_counts()
        information = entropy(given_stimulus.mean(axis=0)) - entropy(given_stimulus).mean()
        self.mutual_information = max(float(information), 0.0) if tuning else 0.0
        # Given those numbers, every choice of the cells that fire is equally likely.
        x_given_y = entropy(given_stimulus) + given_stimulus @ self._log_choices_of_cells()
        self.entropy = float(np.log(stimuli) + x_given_y.mean())

    def draw(self, n: int, rng: np.random.Generator) -> JointCounts:
        check_range("N", n, 1, self.max_n)
        gains, stimuli = (rng.integers(size, size=n) for size in self._chances.shape[:2])
        chances, words = self._chances[gains, stimuli], np.zeros(n, np.int64)
        for group in self._groups:
            words = 2 * words + (rng.random(n) < chances[:, group])
        return JointCounts.from_pairs(words, stimuli)

    def _chances_of_spike_counts(self) -> Floats:
        """Return, for each stimulus, the chance of each combination of the groups' spike counts."""
        from scipy.special import comb

        states = self._chances.shape[:2]
        combinations = np.ones((*states, 1))
        for group, size in enumerate(np.bincount(self._groups)):
            spikes, chance = np.arange(size + 1), self._chances[:, :, group, None]
            binomial = comb(size, spikes) * chance**spikes * (1 - chance) ** (size - spikes)
            combinations = (combinations[..., None] * binomial[:, :, None]).reshape(*states, -1)
        return np.asarray(combinations.mean(axis=0))

    def _log_choices_of_cells(self) -> Floats:
        """Return the log of the number of words that have each of those combinations."""
        from scipy.special import comb

        logs = np.zeros(1)
        for size in np.bincount(self._groups):
            logs = np.add.outer(logs, np.log(comb(size, np.arange(size + 1)))).ravel()
        return logs


SOURCES = [StimulusSpikes]
