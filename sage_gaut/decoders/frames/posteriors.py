"""Between log-likelihood ratios (LLRs) of bits and log-probabilities of symbols."""

import numpy as np
from scipy.special import logsumexp

_CERTAIN = 2.0**100


def llr_of_pairs(log_p: np.ndarray) -> np.ndarray:
    """The LLRs of log-likelihoods over GF(2), as the reader returns them."""
    if (log_p == -np.inf).all(axis=-1).any():
        raise ValueError("every element of a symbol has the log-likelihood -inf")
    bounded = np.clip(log_p.astype(float), -_CERTAIN, _CERTAIN)
    return bounded[..., 0] - bounded[..., 1]


def pairs_of_llr(llr: np.ndarray) -> np.ndarray:
    """The logarithms of the probabilities of 0 and of 1."""
    return -np.logaddexp(0, np.stack([-llr, llr], axis=-1))


def llr_of_bits(log_p: np.ndarray) -> np.ndarray:
    """The LLR of each bit of each symbol, the lowest first, for q = 2^m."""
    *frames, n, q = log_p.shape
    degree = q.bit_length() - 1
    llr = []
    for bit in range(degree):
        is_one = (np.arange(q) >> bit) % 2 == 1
        log_p_zero = logsumexp(log_p[..., ~is_one], axis=-1)
        log_p_one = logsumexp(log_p[..., is_one], axis=-1)
        llr.append(log_p_zero - log_p_one)
    return np.stack(llr, axis=-1).reshape(*frames, n * degree)


def likelihoods_of_bits(llr: np.ndarray, degree: int) -> np.ndarray:
    """The log-likelihoods of the symbols whose bits have these LLRs. The likeliest element gets 0."""
    bounded = np.clip(llr.astype(float), -_CERTAIN, _CERTAIN)
    by_symbol = bounded.reshape(*llr.shape[:-1], llr.shape[-1] // degree, degree)
    is_one = (np.arange(1 << degree) >> np.arange(degree)[:, None]) % 2
    return np.minimum(by_symbol, 0) @ (1 - is_one) - np.maximum(by_symbol, 0) @ is_one


def normalized(log_p: np.ndarray) -> np.ndarray:
    """Add a constant to the log-probabilities of each symbol, so that the probabilities sum to 1."""
    if log_p.size == 0:
        return log_p
    return (log_p - logsumexp(log_p, axis=-1, keepdims=True)).astype(log_p.dtype)
