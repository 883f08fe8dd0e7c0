//! gzip files joined by `cat`, and padded with zeros as from a tape or `dd`.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

/// The decoder of the current member, or `None` after the last.
pub(super) struct Gzip<'a>(Option<GzDecoder<BufReader<Box<dyn Read + 'a>>>>);

impl<'a> Gzip<'a> {
    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self(Some(GzDecoder::new(BufReader::new(input))))
    }
}

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let after = member.get_mut().fill_buf()?;
            match after.iter().take_while(|&&byte| byte == 0).count() {
                _ if after.is_empty() => self.0 = None,
                0 => self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}
