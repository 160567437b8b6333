//! What the release's `certreach` took from other crates is still there. `.ci/semver` compares
//! one crate at a time, and does not see these. Nothing runs: the test is that this compiles.

#![allow(unused_imports)]

use certreach::{
    Budget, Certificate, CheckOptions, Claim, Columns, Diagnostic, Expectation, Failure, Graph,
    GraphFormat, GraphOptions, Instance, Limit, Query, Rejection, Selection, Severity,
    SolveOptions, Source, Verified, Vertex, certificate,
};

mod automaton {
    use certreach::automaton::{
        Acceptance, BUILT_IN, BottomError, Cell, Configuration, Direction, Letter, Machine,
        MachineCertificate, Outcome, Question, Rejection, Run, TwoWayError, Verified, answer,
        built_in, certify, check, hardest, parse_machine, read_certificate, read_machine,
        read_word, reduce, write_certificate, write_machine,
    };
}

mod dense {
    use certreach::dense::{
        DenseForm, DenseRejection, Family, IntegerCheck, MOST_VERTICES, Method, Piece, Products,
        expand, products, read_with_products, write_with_products,
    };
}

mod pushdown {
    use certreach::pushdown::{
        Automaton, Certificate, DenseSize, Edge, Instance, InstanceFile, Node, Pop, Rejection,
        Rule, Run, State, System, Verified, answer, certify, check, check_with, expand,
        parse_instance, read_certificate, read_instance, write_certificate,
    };
}
