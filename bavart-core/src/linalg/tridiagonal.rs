//! A Gaussian draw from a tridiagonal precision matrix.

/// Replaces the standard normals in `x` by a draw from `N(Q^-1 b, Q^-1)`, where `Q` has the
/// given `diagonal` and the constant `off_diagonal`. `diagonal` and `b` are overwritten.
pub(crate) fn draw_tridiagonal(
    diagonal: &mut [f64],
    off_diagonal: f64,
    b: &mut [f64],
    x: &mut [f64],
) {
    // Q = L D L' with a unit bidiagonal L. Forwards: D^-1 and L^-1 b.
    let square = off_diagonal * off_diagonal;
    let (mut inverse, mut solved) = (0.0, 0.0);
    for (d, b) in diagonal.iter_mut().zip(b.iter_mut()) {
        solved = *b - off_diagonal * inverse * solved;
        inverse = 1.0 / (*d - square * inverse);
        (*d, *b) = (inverse, solved);
    }
    // Backwards: x = L'^-1 (D^-1 L^-1 b + D^-1/2 z).
    let mut next = 0.0;
    for ((x, &inverse), b) in x.iter_mut().zip(&*diagonal).zip(&*b).rev() {
        next = (inverse * b + libm::sqrt(inverse) * *x) - off_diagonal * inverse * next;
        *x = next;
    }
}
