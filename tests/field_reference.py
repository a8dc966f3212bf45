"""Plain NumPy decoders over GF(q), in double precision, which convolve directly. Sage does the arithmetic."""

from functools import cache, reduce
from itertools import product

import numpy as np
from sage.all import matrix
from scipy.special import log_softmax, softmax


class Arithmetic:
    def __init__(self, field):
        p, self.q = int(field.characteristic()), int(field.order())
        digits = [reversed(d) for d in product(range(p), repeat=field.degree())]
        self.field = field
        self.elements = [sum(c * field.gen() ** i for i, c in enumerate(d)) for d in digits]
        self.number = {x: i for i, x in enumerate(self.elements)}
        self.plus = np.array([[self.number[a + b] for b in self.elements] for a in self.elements])
        self.times = np.array([[self.number[a * b] for b in self.elements] for a in self.elements])
        self.minus = np.array([[self.number[a - b] for b in self.elements] for a in self.elements])

    def numbers(self, M):
        return np.array([self.number[x] for x in M.list()], int).reshape(M.dimensions())

    def matrix(self, numbers):
        return matrix(self.field, [[self.elements[x] for x in row] for row in numbers])

    def apply(self, M, words):
        """M x for each word x."""
        return reduce(
            lambda s, j: self.plus[s, self.times[M[:, j], words[..., j, None]]], range(M.shape[1]), 0
        )

    def words(self, C):
        messages = np.array(list(product(range(self.q), repeat=C.dimension())))
        return self.apply(self.numbers(C.generator_matrix()).T, messages)

    def random_words(self, C, count, rng):
        return self.apply(
            self.numbers(C.generator_matrix()).T, rng.integers(self.q, size=(count, C.dimension()))
        )

    def sum_of(self, terms):
        """The distribution of the sum of h x, from pairs of h and the distribution of x."""
        total = np.eye(self.q)[0]
        for h, distribution in terms:
            total = total[self.minus[:, self.times[h]]] @ distribution
        return total


arithmetic = cache(Arithmetic)


def score(log_p, words):
    """The log-likelihood of each word."""
    return log_p[np.arange(words.shape[-1]), words].sum(axis=-1)


def noisy(words, q, strength, rng):
    """Log-likelihoods of orthogonal signals in Gaussian noise."""
    signals = strength * np.eye(q)[words]
    return (strength * (signals + rng.standard_normal(signals.shape))).astype(np.float32)


def bp(K, H, log_p, iterations, layered=False, syndrome=0, memory=0, early_stop=True):
    """The word, whether it satisfies the checks, the iterations, and the logarithms of the posterior."""
    channel, syndrome = log_p.astype(float), np.broadcast_to(syndrome, len(H))
    total, remembered, messages = channel.copy(), 0, np.zeros((*H.shape, K.q))
    for done in range(iterations + 1):
        word = total.argmax(axis=1)
        converged = (K.apply(H, word) == syndrome).all()
        if done == iterations or (converged and early_stop):
            return word, converged, done, log_softmax(total, axis=1)
        before, remembered = total, np.reshape(memory, (-1, 1)) * (total - channel)
        for i, row in enumerate(H):
            source = channel + remembered + messages.sum(axis=0) if layered else before
            inputs = {j: softmax(source[j] - messages[i, j]) for j in np.flatnonzero(row)}
            for j in inputs:
                others = K.sum_of((row[k], inputs[k]) for k in inputs if k != j)
                messages[i, j] = np.log(np.maximum(others[K.minus[syndrome[i], K.times[row[j]]]], 1e-300))
        total = channel + remembered + messages.sum(axis=0)


def gaed(K, H, automorphisms, log_p, iterations, **options):
    """The word, whether it is a code word, its iterations and its path."""
    weights, found = softmax(log_p.astype(float), axis=1), []
    for number, T in enumerate(automorphisms):
        mixed = [K.sum_of((row[j], weights[j]) for j in np.flatnonzero(row)) for row in K.numbers(T)]
        word, converged, used, _ = bp(K, H, np.log(mixed), iterations, **options)
        found.append((K.apply(K.numbers(~T), word), converged, used, number))
    return max(found, key=lambda entry: (entry[1], score(log_p.astype(float), entry[0])))


def osd(K, C, log_p, order):
    """The likeliest word that departs in at most ``order`` of the most reliable independent symbols."""
    ranked, words = np.sort(log_p, axis=1), K.words(C)
    places = np.argsort(ranked[:, -2] - ranked[:, -1], kind="stable")
    basis = places[list(C.generator_matrix()[:, places.tolist()].pivots())]
    near = words[(words[:, basis] != log_p.argmax(axis=1)[basis]).sum(axis=1) <= order]
    return near[score(log_p.astype(float), near).argmax()]
