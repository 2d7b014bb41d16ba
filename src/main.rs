//! The `derivant` command.

fn main() {}
