pub mod labelled;
pub mod plain;
