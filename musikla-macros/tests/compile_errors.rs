//! The wording and the place of each compile error. `TRYBUILD=overwrite` records them anew.

#[test]
#[ignore = "needs the compiler that the messages were recorded with, since it words some of them"]
fn mistakes_do_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
