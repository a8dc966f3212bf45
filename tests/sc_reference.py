"""Successive cancellation as in the textbook: one frame, one bit at a time, in float64, with no shortcut."""

from functools import cache

import numpy as np
from reference import remembered

CERTAIN = 2.0**100


@cache
def polar_matrix(size):
    F = np.ones((1, 1), np.uint8)
    while len(F) < size:
        F = np.kron(np.array([[1, 0], [1, 1]], np.uint8), F)
    return F


def rows_by_first_index(rows):
    """Reduce the rows, and return for each leading index the row that has it and no other leading index."""
    basis = {}
    for row in rows:
        for index, known in basis.items():
            row = row ^ row[index] * known
        if row.any():
            first = int(np.argmax(row))
            basis = {index: known ^ known[first] * row for index, known in basis.items()}
            basis[first] = row
    return basis


def box_plus(a, b, exact):
    size = np.minimum(abs(a), abs(b))
    if exact:
        large = size + np.log1p(np.exp(-abs(a) - abs(b))) - np.log1p(np.exp(-abs(abs(a) - abs(b))))
        small = 2 * np.arctanh(np.tanh(size.clip(max=1) / 2) * np.tanh(np.maximum(abs(a), abs(b)) / 2))
        size = np.where(size < 1, small, large)
    return np.sign(a) * np.sign(b) * size


def llr_of_next_bit(llr, decided, exact):
    """For each row of decided bits, the LLR of the bit that follows them."""
    half = llr.shape[1] // 2
    if half == 0:
        return llr[:, 0]
    a, b = llr[:, :half], llr[:, half:]
    if decided.shape[1] < half:
        return llr_of_next_bit(box_plus(a, b, exact), decided, exact)
    left_word = decided[:, :half].astype(float) @ polar_matrix(half) % 2
    return llr_of_next_bit(b + (1 - 2 * left_word) * a, decided[:, half:], exact)


def sc_decode(generator, order, frames, list_size=1, exact=False):
    return np.array([words[0] for words in sc_lists(generator, order, frames, list_size, exact)])


@remembered
def sc_lists(generator, order, frames, list_size=1, exact=False):
    """
    Return each frame's survivors, the best first. The frozen bits come from the rows of the generator matrix.

    Ties are broken as the kernel documents it: each path has a slot, and the first slot goes first.
    """
    size = 1 << int(max(order)).bit_length()
    F = polar_matrix(size)
    x_rows = np.zeros((len(generator), size), int)
    x_rows[:, order] = generator
    basis = rows_by_first_index((x_rows @ F % 2).astype(np.uint8))
    words = []
    for frame in np.clip(np.asarray(frames, float), -CERTAIN, CERTAIN):
        llr = np.where(np.isin(np.arange(size), order), np.bincount(order, frame, size), CERTAIN)
        llr = np.tile(llr, (list_size, 1))
        u = np.zeros((list_size, size), np.uint8)  # with the frozen bits that the decisions so far imply
        metric = np.array([0] + [np.inf] * (list_size - 1))
        for index in range(size):
            belief = llr_of_next_bit(llr, u[:, :index], exact)
            if exact:
                metric = metric + np.log1p(np.exp(-abs(belief)))
            if index not in basis:
                metric = metric + abs(belief) * (u[:, index] != (belief < 0))
                continue
            u[belief < 0] ^= basis[index]
            rivals = metric + abs(belief)
            while rivals.min() < metric.max():
                best, worst = rivals.argmin(), metric.argmax()
                u[worst] = u[best] ^ basis[index]
                metric[worst] = rivals[best]
                rivals[best] = np.inf
        survivors = np.argsort(metric, kind="stable")[: np.isfinite(metric).sum()]
        words.append((u[survivors].astype(int) @ F % 2)[:, order].astype(np.uint8))
    return words
