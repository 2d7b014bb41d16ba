//! `serve`.

use std::io::Write;

use clap::Args;

use super::{Status, THREAD_STACK, files};
use crate::api::{Result, WorkbenchPage};
use crate::serve::Server;

#[derive(Args)]
pub(super) struct Serve {
    /// A rule file to offer, or a bundled language to select; may be repeated
    #[arg(short, long = "language", value_name = "NAME|FILE")]
    languages: Vec<String>,
    /// The port on 127.0.0.1; 0 takes a free one [default: 7420, or else a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
}

impl Serve {
    pub fn run(self) -> Result<Status> {
        let mut page = WorkbenchPage::default();
        page.languages = self.languages;
        let server = Server::listen(self.port, page.files()?)?;
        let address = server.address();
        files::write(None, &[], |out| Ok(writeln!(out, "{address}")?))?;
        let is_opened = !self.no_open && open::that_detached(&address).is_ok();
        let advice = if is_opened { "The workbench is there" } else { "Open that address in a browser" };
        let _ = writeln!(std::io::stderr(), "{advice}. Ctrl+C stops it.");
        server.run(THREAD_STACK);
        Ok(Status::Success)
    }
}
