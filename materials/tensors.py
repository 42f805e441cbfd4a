"""Small tensors as tuples, which stay in registers. Symmetric ones run xx, yy, zz, xy, yz, xz."""

from wythe.materials.compiled import inlined
from wythe.materials.lanes import Lanes, larger, sqrt, where

Vector = tuple[Lanes, Lanes, Lanes]
Matrix = tuple[Vector, Vector, Vector]
Tensor = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


@inlined
def dot(a: Vector, b: Vector) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def scaled(x: Lanes, a: Vector) -> Vector:
    return x * a[0], x * a[1], x * a[2]


@inlined
def blend(x: Lanes, a: Vector, y: Lanes, b: Vector) -> Vector:
    return x * a[0] + y * b[0], x * a[1] + y * b[1], x * a[2] + y * b[2]


@inlined
def row_times(a: Vector, m: Matrix) -> Vector:
    return blend(1.0, blend(a[0], m[0], a[1], m[1]), a[2], m[2])


@inlined
def inverse(m: Matrix) -> Matrix:
    a, b, c = cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])
    s = 1.0 / dot(m[0], a)
    return (s * a[0], s * b[0], s * c[0]), (s * a[1], s * b[1], s * c[1]), (s * a[2], s * b[2], s * c[2])


@inlined
def dyad(a: Vector, b: Vector) -> Tensor:
    """The symmetric part of a ⊗ b."""
    return (
        a[0] * b[0],
        a[1] * b[1],
        a[2] * b[2],
        0.5 * (a[0] * b[1] + a[1] * b[0]),
        0.5 * (a[1] * b[2] + a[2] * b[1]),
        0.5 * (a[0] * b[2] + a[2] * b[0]),
    )


@inlined
def combine(w: Vector, a: Tensor, b: Tensor, c: Tensor) -> Tensor:
    return (
        w[0] * a[0] + w[1] * b[0] + w[2] * c[0],
        w[0] * a[1] + w[1] * b[1] + w[2] * c[1],
        w[0] * a[2] + w[1] * b[2] + w[2] * c[2],
        w[0] * a[3] + w[1] * b[3] + w[2] * c[3],
        w[0] * a[4] + w[1] * b[4] + w[2] * c[4],
        w[0] * a[5] + w[1] * b[5] + w[2] * c[5],
    )


@inlined
def plus(a: Tensor, x: Lanes, b: Tensor) -> Tensor:
    return (
        a[0] + x * b[0],
        a[1] + x * b[1],
        a[2] + x * b[2],
        a[3] + x * b[3],
        a[4] + x * b[4],
        a[5] + x * b[5],
    )


@inlined
def split(t: Tensor) -> tuple[Lanes, Tensor, Lanes]:
    """The mean stress, the deviator and von Mises' stress."""
    mean = (t[0] + t[1] + t[2]) / 3.0
    s = (t[0] - mean, t[1] - mean, t[2] - mean, t[3], t[4], t[5])
    squares = 1.5 * (s[0] * s[0] + s[1] * s[1] + s[2] * s[2]) + 3.0 * (
        s[3] * s[3] + s[4] * s[4] + s[5] * s[5]
    )
    return mean, s, sqrt(squares)


@inlined
def all_below(t: Tensor, limit: Lanes) -> Lanes:
    """Whether every principal value is below the limit, by Sylvester's criterion."""
    a, b, c = limit - t[0], limit - t[1], limit - t[2]
    minor = a * b - t[3] * t[3]
    determinant = c * minor - a * t[4] * t[4] - b * t[5] * t[5] - 2.0 * t[3] * t[4] * t[5]
    return (a > 0.0) & (minor > 0.0) & (determinant > 0.0)


@inlined
def applied(t: Tensor, a: Vector) -> Vector:
    return dot((t[0], t[3], t[5]), a), dot((t[3], t[1], t[4]), a), dot((t[5], t[4], t[2]), a)


@inlined
def either(mask: Lanes, a: Vector, b: Vector) -> Vector:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), where(mask, a[2], b[2])


@inlined
def _longer(a: Vector, b: Vector) -> Vector:
    return either(dot(a, a) > dot(b, b), a, b)


@inlined
def _lone_axis(s: Tensor, mises: Lanes) -> tuple[Lanes, Vector]:
    """The deviator's principal value that lies furthest from the other two, and its axis."""
    determinant = dot((s[0], s[3], s[5]), cross((s[3], s[1], s[4]), (s[5], s[4], s[2])))
    lode = abs(13.5 * determinant / larger(mises * mises * mises, 1e-200))
    # The largest root of 4x³ − 3x = lode: a fitted start, then Newton, in place of cos(acos(lode)/3).
    x = 0.866091 + lode * (0.164439 + lode * (-0.039983 + lode * 0.009498))
    for _ in range(2):
        x -= (x * (4.0 * x * x - 3.0) - lode) / (12.0 * x * x - 3.0)
    value = where(determinant > 0.0, 2.0 / 3.0, -2.0 / 3.0) * mises * x
    rows = (s[0] - value, s[3], s[5]), (s[3], s[1] - value, s[4]), (s[5], s[4], s[2] - value)
    axis = _longer(_longer(cross(rows[0], rows[1]), cross(rows[1], rows[2])), cross(rows[2], rows[0]))
    squared = dot(axis, axis)
    return value, either(squared > 0.0, scaled(1.0 / sqrt(squared), axis), (1.0, 0.0, 0.0))


@inlined
def principal(t: Tensor) -> tuple[Vector, Matrix]:
    """Principal values, falling, and their axes. Exact also where some of them are equal."""
    mean, s, _ = split(t)
    # Splitting twice takes out the trace that rounding leaves in a tiny deviator.
    _, s, mises = split(s)
    lone, n = _lone_axis(s, mises)
    sign = where(n[2] > 0.0, 1.0, -1.0)
    k = -1.0 / (sign + n[2])
    u = (1.0 + sign * n[0] * n[0] * k, sign * n[0] * n[1] * k, -sign * n[0])
    v = cross(n, u)
    su = applied(s, u)
    half, shear = dot(u, su) + 0.5 * lone, dot(v, su)
    radius = sqrt(half * half + shear * shear)
    x, y = where(half > 0.0, half + radius, shear), where(half > 0.0, shear, radius - half)
    squared = x * x + y * y
    major = either(squared > 0.0, scaled(1.0 / sqrt(squared), blend(x, u, y, v)), u)
    minor = cross(n, major)
    centre, first = mean - 0.5 * lone, lone > 0.0
    values = either(
        first,
        (mean + lone, centre + radius, centre - radius),
        (centre + radius, centre - radius, mean + lone),
    )
    return values, (either(first, n, major), either(first, major, minor), either(first, minor, n))
