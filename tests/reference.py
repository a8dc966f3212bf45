"""Plain NumPy decoders, written from the definitions. They share nothing with the kernels."""

import copy
import functools
import hashlib
import pickle
from itertools import combinations, product

import numpy as np


def remembered(decoder):
    """Decode once for equal arguments. The tests of the three builds all ask for the same frames."""
    results = {}

    @functools.wraps(decoder)
    def remembering(*args, **options):
        key = hashlib.sha256(pickle.dumps((args, options))).digest()
        if key not in results:
            results[key] = decoder(*args, **options)
        return copy.deepcopy(results[key])

    return remembering


def row_reduce(M, order=None):
    M, pivots = np.array(M, np.uint8), []
    for j in range(M.shape[1]) if order is None else order:
        rank = len(pivots)
        below = M[rank:, j].nonzero()[0]
        if len(below):
            M[[rank, rank + below[0]]] = M[[rank + below[0], rank]]
            others = (M[:, j] == 1) & (np.arange(len(M)) != rank)
            M[others] ^= M[rank]
            pivots.append(j)
    return M[: len(pivots)], pivots


def generator(H):
    m, n = H.shape
    reduced, _ = row_reduce(np.hstack([H.T, np.eye(n, dtype=np.uint8)]))
    return reduced[~reduced[:, :m].any(axis=1), m:]


def inverse(T):
    return row_reduce(np.hstack([T, np.eye(len(T), dtype=np.uint8)]))[0][:, len(T) :]


def times(words, M):
    sums = words.astype(np.float32) @ M.astype(np.float32)  # exact up to 2^24
    return (sums.astype(np.int32) & 1).astype(np.uint8)


def is_code_word(words, H):
    return ~times(words, H.T).any(axis=1)


def all_words(G):
    return times(np.array(list(product((0, 1), repeat=len(G)))), G)


def transmit(H, ebn0_db, frames, seed):
    """Random code words and their LLRs."""
    rng, G = np.random.default_rng(seed), generator(H)
    words = times(rng.integers(0, 2, (frames, len(G))), G)
    variance = H.shape[1] / (2 * len(G) * 10 ** (ebn0_db / 10))
    received = 1.0 - 2.0 * words + rng.normal(0, variance**0.5, words.shape)
    return words, (2 * received / variance).astype(np.float32)


def _boxplus_of_two(a, b):
    """With the Jacobian logarithm."""
    correction = np.log1p(np.exp(-np.abs(a + b))) - np.log1p(np.exp(-np.abs(a - b)))
    return np.sign(a) * np.sign(b) * np.minimum(np.abs(a), np.abs(b)) + correction


def _running_boxplus(columns):
    """Entry i is the box-plus of the first i columns, in float64."""
    totals = [np.full(len(columns), 1e300)]
    for column in columns.T.astype(float):
        totals.append(_boxplus_of_two(totals[-1], column))
    return totals


def boxplus(columns):
    return _running_boxplus(columns)[-1]


def _to_steps(llr):
    return np.rint(np.clip(llr * 32, -2047, 2047)).astype(np.int64)


def _of_the_others(operation, columns, neutral):
    """For each column, all other columns combined: those before it with those after it."""
    start = np.full((len(columns), 1), neutral, columns.dtype)
    before = operation.accumulate(np.hstack([start, columns]), axis=1)[:, :-1]
    after = operation.accumulate(np.hstack([start, columns[:, ::-1]]), axis=1)[:, :-1]
    return operation(before, after[:, ::-1])


def _boxplus_of_the_others(columns):
    before = np.array(_running_boxplus(columns))[:-1]
    after = np.array(_running_boxplus(columns[:, ::-1]))[:-1]
    return _boxplus_of_two(before, after[::-1]).T


def _check_update(inputs, rule, scale, offset, fixed):
    if rule == "sum-product" and fixed:
        return _to_steps(_boxplus_of_the_others(inputs / 32))
    if rule == "sum-product":
        return np.clip(_boxplus_of_the_others(inputs), -1e30, 1e30)
    if fixed:
        least = _of_the_others(np.minimum, np.abs(inputs), 2047)
        size = (least * round(scale * 2**14) + 2**13) // 2**14 - round(offset * 32)
    else:
        least = _of_the_others(np.minimum, np.abs(inputs), 2.0**100)
        size = least * np.float32(scale) - np.float32(offset)
    is_negative = _of_the_others(np.logical_xor, inputs < 0, False)
    return (np.where(is_negative, -1, 1) * np.maximum(size, 0)).astype(inputs.dtype)


@remembered
def bp(H, llr, iterations=30, rule="min-sum", scale=0.75, offset=0.0, schedule="flooding", early_stop=True,
       precision="float32", syndrome=0, memory=None):  # fmt: skip
    """Return words, converged, iterations and posterior LLRs. The words are to satisfy H x = syndrome."""
    fixed = precision == "int16"
    channel = _to_steps(llr) if fixed else llr.astype(float if rule == "sum-product" else np.float32)
    saturate = (lambda x: np.clip(x, -32768, 32767)) if fixed else (lambda x: x)
    checks, syndrome = [row.nonzero()[0] for row in H], np.broadcast_to(syndrome, len(H))
    messages = [np.zeros((len(llr), len(check)), channel.dtype) for check in checks]
    total, posterior, used = channel.copy(), llr.astype(float), np.zeros(len(llr), int)
    shift = 0 * channel  # what memory adds to the channel values

    def solved():
        return (times(posterior < 0, H.T) == syndrome).all(axis=1)

    for _ in range(iterations):
        live = ~solved() if early_stop else np.ones(len(llr), bool)
        if not live.any():
            break
        before = shift
        if memory is not None and fixed:
            shift = (saturate(total - channel) * np.rint(memory * 2**15).astype(int) + 2**14) // 2**15
        elif memory is not None:
            shift = (total - channel) * memory
        if schedule == "layered":
            read = total = saturate(total + saturate(shift - before))
        else:
            read, total = total, saturate(channel + shift)
        for c, check in enumerate(checks):
            inputs = saturate(read[:, check] - messages[c])
            messages[c] = _check_update(inputs, rule, scale, offset, fixed) * (-1 if syndrome[c] else 1)
            total[:, check] = saturate((inputs if schedule == "layered" else total[:, check]) + messages[c])
        posterior[live] = total[live] / (32 if fixed else 1)
        used += live
    return (posterior < 0).astype(np.uint8), solved(), used, posterior


def path(H, llr, automorphism=None, matrix=None, drop_rows=(), checks=None, syndrome=(), gains=1, memory=None,
         decoder=None, **options):  # fmt: skip
    """Return the words of one path, and its edges times iterations on each frame."""
    n, graph = H.shape[1], np.delete(H if matrix is None else matrix, drop_rows, axis=0)
    if automorphism is not None:
        llr = np.stack([boxplus(llr[:, row.nonzero()[0]]) for row in automorphism], axis=1).astype(np.float32)
    extra = ((0, 0), (0, graph.shape[1] - n))
    llr, odd = np.pad(llr * np.float32(gains), extra), [0] * len(graph) + list(syndrome)
    graph = graph if checks is None else np.vstack([graph, np.pad(checks, extra)])
    if decoder is None:
        memory = None if memory is None else np.float32(memory)
        words, _, used, _ = bp(graph, llr, syndrome=odd, memory=memory, **options)
    else:
        words, used = decoder(llr), np.zeros(len(llr), int)
    words = words[:, :n] if automorphism is None else times(words[:, :n], inverse(automorphism).T)
    return words, used * int(graph.sum())


def with_auxiliary_variables(H, count):
    """The same code on a graph in which each of the first rows is cut in two by a new variable."""
    graph = np.pad(H, ((0, count), (0, count)))
    for i in range(count):
        half = H[i].nonzero()[0][::2]
        graph[i, half], graph[len(H) + i, half] = 0, 1
        graph[[i, len(H) + i], H.shape[1] + i] = 1
    return graph


def best_in_list(H, llr, candidates):
    """Return the winning words, whether they are code words, and their paths."""
    words = np.array(candidates)
    valid = np.array([is_code_word(w, H) for w in words])
    correlation = ((1 - 2.0 * words) * llr.astype(float)).sum(axis=2)
    path = np.where(valid | ~valid.any(axis=0), correlation, -np.inf).argmax(axis=0)
    return words[path, np.arange(len(llr))], valid.any(axis=0), path


def gaed(H, automorphisms, llr, checks=None, **options):
    candidates = []
    for T in automorphisms:
        mapped = np.stack([boxplus(llr[:, row.nonzero()[0]]) for row in T], axis=1).astype(np.float32)
        candidates.append(times(bp(H if checks is None else checks, mapped, **options)[0], inverse(T).T))
    return best_in_list(H, llr, candidates)


def igaed(H, automorphisms, llr, **options):
    candidates, n = [], H.shape[1]
    for T in automorphisms:
        graph = np.block([[T, np.eye(n, dtype=np.uint8)], [np.zeros_like(H), H]])
        merged = [i for i in range(n) if T[i].sum() == 1]
        for i in merged:
            graph[:, T[i].argmax()] ^= graph[:, n + i]
        graph = np.delete(np.delete(graph, merged, axis=0), [n + i for i in merged], axis=1)
        start = np.hstack([llr, np.zeros((len(llr), graph.shape[1] - n), np.float32)])
        candidates.append(bp(graph, start, **options)[0][:, :n])
    return best_in_list(H, llr, candidates)


def mbbp(H, matrices, llr, **options):
    return best_in_list(H, llr, [bp(M, llr, **options)[0] for M in matrices])


@remembered
def maximum_likelihood(H, llr):
    words = all_words(generator(H))
    return words[(llr.astype(float) @ (1 - 2.0 * words).T).argmax(axis=1)]


@remembered
def osd(H, llr, order):
    """On the generator side, as Fossorier and Lin state it."""
    G = generator(H)
    flips = [set(c) for t in range(order + 1) for c in combinations(range(len(G)), t)]
    patterns = np.array([[i in flip for i in range(len(G))] for flip in flips], np.uint8)
    decoded = []
    for frame in llr.astype(float):
        systematic, reliable = row_reduce(G, np.argsort(-np.abs(frame), kind="stable"))
        words = times(patterns ^ (frame[reliable] < 0), systematic)
        decoded.append(words[((1 - 2.0 * words) @ frame).argmax()])
    return np.array(decoded)


def random_checks(m, n, seed, degrees=(3, 12)):
    rng, H = np.random.default_rng(seed), np.zeros((m, n), np.uint8)
    for row in H:
        row[rng.choice(n, min(n, rng.integers(*degrees)), replace=False)] = 1
    return H


def regular_checks(n, seed):
    """Rate 1/2, three ones a column, about six a row."""
    rng, H = np.random.default_rng(seed), np.zeros((n // 2, n), np.uint8)
    for column in H.T:
        column[np.argsort(H.sum(axis=1) + rng.random(n // 2))[:3]] = 1
    return H


def transvections(H, count, seed):
    """Sparse automorphisms that every code has: products of two matrices I + e_i h^t with h_i = 0."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(count):
        T = np.eye(H.shape[1], dtype=np.uint8)
        for h in H[rng.choice(len(H), 2)]:
            T[rng.choice((h == 0).nonzero()[0])] ^= times(h[None], T)[0]
        found.append(T)
    return found
