//! nalgebra's vectors and matrices give the market that their entries describe, in any layout.

use tabufolio::nalgebra::{DMatrix, DVector, Matrix2, Matrix2x3, Matrix3x2, Vector2, Vector3};
use tabufolio::{Problem, Result, row_major};

fn assert_close(found: Result<Vec<f64>>, expected: &[f64]) {
    let found = found.unwrap();
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
}

fn refusal(result: Result<()>) -> String {
    result.unwrap_err().message().into()
}

#[test]
fn a_view_is_read_row_by_row() {
    let matrix = DMatrix::from_fn(3, 4, |row, column| (10 * row + column) as f64);
    assert_close(row_major(&matrix.view((1, 1), (2, 3))), &[11.0, 12.0, 13.0, 21.0, 22.0, 23.0]);
    assert_close(row_major(&matrix.row(1)), &[10.0, 11.0, 12.0, 13.0]);
    assert_close(row_major(&matrix.columns(0, 0)), &[]);
}

#[test]
fn moments_are_set_together_or_not_at_all() {
    let mut problem = Problem::new(2).unwrap();
    let (mean, other) = (DVector::from_vec(vec![0.1, 0.2]), Vector2::new(0.3, 0.4));
    problem.set_moments(&mean, &Matrix2::new(1.0, 0.5, 0.5, 2.0)).unwrap();

    let flat = DMatrix::from_element(1, 4, 1.0);
    assert!(refusal(problem.set_moments(&other, &flat)).contains("1 x 4, but must be 2 x 2"));
    let indefinite = Matrix2::new(1.0, 2.0, 2.0, 1.0);
    assert!(problem.set_moments(&other, &indefinite).is_err());
    assert!(problem.set_moments(&Vector3::zeros(), &Matrix2::identity()).is_err());
    assert_close(problem.returns(), &[0.1, 0.2]);
    assert_close(problem.covariance(), &[1.0, 0.5, 0.5, 2.0]);
}

#[test]
fn loadings_have_a_row_for_each_asset() {
    let mut problem = Problem::new(3).unwrap();
    let loadings = Matrix3x2::new(1.0, 0.2, 0.8, -0.5, 1.3, 0.7);
    let (factors, specific) = (Matrix2::new(0.04, 0.01, 0.01, 0.02), Vector3::new(0.1, 0.2, 0.3));
    problem.set_factor_matrices(&loadings, &factors, &specific).unwrap();
    let mut expected = loadings * factors * loadings.transpose();
    expected.set_diagonal(&(expected.diagonal() + specific));
    assert_close(problem.covariance(), expected.as_slice());

    let transposed = problem.set_factor_matrices(&loadings.transpose(), &factors, &specific);
    assert_eq!(refusal(transposed), "the matrix of loadings is 2 x 3, but must be 3 x 2");
}

#[test]
fn a_history_has_a_row_for_each_period() {
    let mut problem = Problem::new(2).unwrap();
    let prices = Matrix3x2::new(100.0, 10.0, 110.0, 10.0, 143.0, 12.0);
    problem.estimate_from_price_matrix(&prices).unwrap();
    assert_close(problem.returns(), &[0.2, 0.1]);
    problem.estimate_from_return_matrix(&Matrix2::new(0.1, 0.4, 0.3, -0.2)).unwrap();
    assert_close(problem.covariance(), &[0.02, -0.06, -0.06, 0.18]);

    assert!(refusal(problem.estimate_from_price_matrix(&prices.transpose())).contains("2 x 3"));
    assert!(refusal(problem.estimate_from_return_matrix(&Matrix2x3::zeros())).contains("2 x 3"));
}
