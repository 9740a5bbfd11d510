"""Kernels on directed graphs. The edges of state i are offsets[i]:offsets[i + 1], and lead to `targets`."""

import numpy as np

from pathens.jit import kernel


@kernel
def distances(offsets: np.ndarray, targets: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """The fewest steps from any state where `roots` is true; -1 where there is no way."""
    steps = np.full(roots.size, -1, np.int64)
    queue, found = np.empty(roots.size, np.int32), 0
    for state in range(roots.size):
        if roots[state]:
            steps[state], queue[found] = 0, state
            found += 1
    for turn in range(roots.size):
        if turn == found:
            break
        state = queue[turn]
        for target in targets[offsets[state] : offsets[state + 1]]:
            if steps[target] < 0:
                steps[target], queue[found] = steps[state] + 1, target
                found += 1
    return steps


@kernel
def reverse(offsets: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same graph with every edge turned round."""
    size = offsets.size - 1
    cursor = np.zeros(size + 2, np.int64)
    for target in targets:
        cursor[target + 2] += 1
    for state in range(size):
        cursor[state + 2] += cursor[state + 1]
    sources = np.empty_like(targets)
    for state in range(size):
        for target in targets[offsets[state] : offsets[state + 1]]:
            sources[cursor[target + 1]] = state
            cursor[target + 1] += 1
    return cursor[:-1], sources


@kernel
def flow_order(offsets: np.ndarray, targets: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The kept states, each before all that it leads to. States on or behind a cycle are missing."""
    waiting_for = np.zeros(kept.size, np.int32)
    for state in range(kept.size):
        for target in targets[offsets[state] : offsets[state + 1]]:
            waiting_for[target] += kept[state]
    order, placed = np.empty(kept.size, np.int64), 0
    for state in range(kept.size):
        order[placed] = state
        placed += kept[state] and waiting_for[state] == 0
    for turn in range(kept.size):
        if turn == placed:
            break
        for target in targets[offsets[order[turn]] : offsets[order[turn] + 1]]:
            waiting_for[target] -= 1
            if kept[target] and waiting_for[target] == 0:
                order[placed] = target
                placed += 1
    return order[:placed]


@kernel
def longest_path(offsets: np.ndarray, targets: np.ndarray) -> int:
    """Its number of steps, where edges lead only to later states."""
    steps, longest = np.zeros(offsets.size - 1, np.int64), 0
    for state in range(steps.size):
        longest = max(longest, steps[state])
        for target in targets[offsets[state] : offsets[state + 1]]:
            steps[target] = max(steps[target], steps[state] + 1)
    return longest


@kernel
def renumber(
    offsets: np.ndarray, targets: np.ndarray, probability: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The graph on the states in `order`, and each one's probability of jumping to a state that is left out."""
    number = np.full(offsets.size - 1, -1, np.int32)
    for position in range(order.size):
        number[order[position]] = position
    new_offsets, loss = np.zeros(order.size + 1, np.int64), np.zeros(order.size)
    new_targets, new_probability, count = np.empty_like(targets), np.empty_like(probability), 0
    for position in range(order.size):
        for edge in range(offsets[order[position]], offsets[order[position] + 1]):
            if number[targets[edge]] < 0:
                loss[position] += probability[edge]
            else:
                new_targets[count], new_probability[count] = number[targets[edge]], probability[edge]
                count += 1
        new_offsets[position + 1] = count
    return new_offsets, new_targets[:count], new_probability[:count], loss


@kernel
def complements(offsets: np.ndarray, probability: np.ndarray, loss: np.ndarray) -> np.ndarray:
    """1 - probability, as the sum of the alternatives: a subtraction would lose those that are rare."""
    others = np.empty_like(probability)
    for state in range(loss.size):
        before, after = loss[state], 0.0
        for edge in range(offsets[state], offsets[state + 1]):
            others[edge] = before
            before += probability[edge]
        for edge in range(offsets[state + 1] - 1, offsets[state] - 1, -1):
            others[edge] += after
            after += probability[edge]
    return others


def surprisals(offsets: np.ndarray, probability: np.ndarray, loss: np.ndarray) -> np.ndarray:
    """-log(probability), right even where the probability rounds to 1. It is 0 where the probability underflowed."""
    others = np.minimum(complements(offsets, probability, loss), 0.5)
    return np.where(probability > 0.5, -np.log1p(-others), -np.log(np.where(probability == 0, 1, probability)))


def surprisals_of(probability: np.ndarray, loss: float = 0.0) -> np.ndarray:
    """The same for a single distribution."""
    return surprisals(np.array([0, len(probability)]), np.ascontiguousarray(probability), np.array([loss]))
