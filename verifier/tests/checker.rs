//! One test for each way to be rejected.

use fpls_par_verifier::{Witness, check};

const PATH: [(u32, u32); 5] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)];

#[test]
fn accepts_members_two_hops_apart() {
    assert_eq!(check(6, PATH, &[1, 3, 5]), Ok(()));
}

#[test]
fn rejects_an_unknown_member() {
    assert_eq!(check(6, PATH, &[1, 3, 6]), Err(Witness::Unknown(6)));
}

#[test]
fn rejects_an_edge_to_an_unknown_vertex() {
    assert_eq!(check(5, PATH, &[1, 3]), Err(Witness::Unknown(5)));
}

#[test]
fn rejects_a_repeated_member() {
    assert_eq!(check(6, PATH, &[1, 3, 3, 5]), Err(Witness::Repeated(3)));
}

#[test]
fn rejects_an_undominated_vertex() {
    assert_eq!(check(6, PATH, &[1, 3]), Err(Witness::Undominated(5)));
}

#[test]
fn rejects_a_dominating_set_that_falls_apart() {
    assert_eq!(check(6, PATH, &[1, 4]), Err(Witness::Apart(2, 3)));
}

#[test]
fn checks_each_component_and_wants_an_isolated_vertex_chosen() {
    let edges = [(0, 1), (2, 3)];
    assert_eq!(check(5, edges, &[0, 3, 4]), Ok(()));
    assert_eq!(check(5, edges, &[0, 3]), Err(Witness::Undominated(4)));
}
