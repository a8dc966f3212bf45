"""Series, lists and posteriors in plain NumPy, written from the definitions."""

from itertools import combinations

import numpy as np
import reference


def soft_output(H, llr, soft="sum", iterations=30, **options):
    """BP's totals after its last iteration, or the sum of all its totals and its input."""
    *_, used, last = reference.bp(H, llr, iterations, **options)
    if soft == "last":
        return last.astype(np.float32)
    totals = np.zeros(llr.shape, np.float32)
    for i in range(1, iterations + 1):
        totals += reference.bp(H, llr, i, **options)[3].astype(np.float32) * (used >= i)[:, None]
    return totals + llr


def mapped(T, llr):
    return np.stack([reference.boxplus(llr[:, row == 1]).clip(-1e30, 1e30) for row in T], axis=1).astype("f4")


def correlations(words, frame):
    return (1 - 2.0 * words) @ frame.astype(float)


def osd_words(H, frame, order):
    """The word of each pattern of flips."""
    G = reference.generator(H)
    flips = [set(c) for t in range(order + 1) for c in combinations(range(len(G)), t)]
    patterns = np.array([[i in flip for i in range(len(G))] for flip in flips], np.uint8)
    systematic, reliable = reference.row_reduce(G, np.argsort(-np.abs(frame), kind="stable"))
    return reference.times(patterns ^ (frame[reliable] < 0), systematic)


def ranked(words, frame):
    """The distinct words, the likeliest first."""
    distinct = np.unique(np.reshape(words, (-1, len(frame))), axis=0)
    return distinct[np.argsort(-correlations(distinct, frame))]


@reference.remembered
def then_osd(H, llr, first_words, soft_outputs, order):
    """For each frame the ranked words of a series, whose first decoder has these words on its paths."""
    lists = []
    for i, frame in enumerate(llr):
        words = np.array(first_words)[:, i]
        words = words[reference.is_code_word(words, H)]
        if len(words) == 0:
            words = [osd_words(H, soft[i], order) for soft in soft_outputs]
        lists.append(ranked(words, frame))
    return lists


def max_log(words, frame):
    """The posterior of one frame's list, with the manual's rule for the bits on which all words agree."""
    if len(words) == 0:
        return frame
    scores = correlations(words, frame)[:, None] / 2
    llr = np.where(words == 0, scores, -np.inf).max(axis=0) - np.where(words, scores, -np.inf).max(axis=0)
    size = np.maximum(np.ptp(scores), np.abs(frame) + np.abs(frame[frame != 0]).mean())
    return np.where(np.isfinite(llr), llr, np.sign(llr) * size)


def preimages(H, T, decided):
    """For each decided word, all code words that T maps to it."""
    words = reference.all_words(reference.generator(H))
    images = reference.times(words, T.T)
    return [words[(images == word).all(axis=1)] for word in decided]
