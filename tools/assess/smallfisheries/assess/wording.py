"""Changes, chances and lengths of time, in the words that a manager would use."""

from collections.abc import Sequence

from smallfisheries.prose import num, pct, sig


def size(factor: float) -> str:
    if factor >= 10:
        return "over 100-fold" if factor > 100 else f"{num(factor)}-fold"
    share = abs(factor - 1)
    if factor < 0.01:
        return "over 99%"
    return "under 0.1%" if share < 0.001 else pct(share, int(share < 0.0995))


def change(factor: float) -> str:
    """A factor as "a fall of 20%" or "a rise of 3.5%"."""
    if abs(factor - 1) < 0.0005:
        return "no change"
    return f"a {'fall' if factor < 1 else 'rise'} of {size(factor)}"


def move(factor: float) -> str:
    """A factor as "down 20%" or "up 3.5%"."""
    return f"{'down' if factor < 1 else 'up'} {size(factor)}"


def moves(ends: tuple[float, float]) -> str:
    """A range as "down 20% to 30%" or "down 20% to up 5.0%"."""
    low, high = ends
    if low < 1 <= high:
        return f"{move(low)} to {move(high)}"
    near, far = (high, low) if high < 1 else ends
    return move(near) + f" to {size(far)}" * (size(far) != size(near))


def chance(share: float, beyond: Sequence[str] = ("under ", "over ")) -> str:
    """Never 0% or 100%, which no sample can show."""
    return f"{beyond[1]}99%" if share > 0.99 else f"{beyond[0]}1%" if share < 0.01 else pct(share)


def gain(share: float) -> str:
    """Beyond a doubling, the digits of a gain say only that the closure is too short."""
    if share <= 0:
        return "none"
    return "over 100%" if share > 1 else "under 0.1%" if share < 0.001 else pct(share, 1)


def gain_within(best: float, ends: tuple[float, float]) -> str:
    low, high = map(gain, ends)
    if low == high:
        return gain(best)
    return f"{gain(best)} ({low} to {high})" if best > 0 else f"none (up to {high})"


def duration(steps: int, unit: str, period: float | None) -> str:
    """In years once there are three or more."""
    if period and steps >= 3 * period:
        return f"{num(steps / period)} years"
    return f"{num(steps)} {unit}{'s' * (steps != 1)}"


def estimate(value: float, ends: tuple[float, float]) -> str:
    low, high = map(sig, ends)
    return sig(value) if low == high else f"{sig(value)} ({low} to {high})"
