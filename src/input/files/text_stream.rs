//! Text of any length, decoded a piece at a time so that it never has to fit in memory.

use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::read::{decode, guess};

/// So many bytes are decoded at once, and no line may be longer.
const PIECE: usize = 1 << 20;

/// Reads what [`read_text`](super::read_text) does, and gives UTF-8 with `\n` between the lines.
pub(crate) struct TextStream<'a> {
    source: Box<dyn Read + 'a>,
    /// How many more bytes may be read. An endless source is cut off there.
    allowance: u64,
    /// The start of a line whose end has not been read yet.
    unfinished: Vec<u8>,
    decoded: Cursor<String>,
    /// Someone has asked for more text than there is.
    pub has_ended: bool,
}

impl<'a> TextStream<'a> {
    pub fn new(mut source: impl Read + 'a, limit: u64) -> io::Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(PIECE as u64).read_to_end(&mut head)?;
        let encoding = Encoding::for_bom(&head).map_or_else(|| guess(&head), |(encoding, _)| encoding);
        let whole = Cursor::new(head).chain(source);

        // A piece ends at a line break, which in UTF-16 cannot be found by looking at single bytes.
        let source: Box<dyn Read> = if encoding == UTF_16LE || encoding == UTF_16BE {
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(whole))
        } else {
            Box::new(whole)
        };
        Ok(Self {
            source,
            allowance: limit,
            unfinished: Vec::new(),
            decoded: Cursor::default(),
            has_ended: false,
        })
    }

    fn decode_next_piece(&mut self) -> io::Result<()> {
        let mut piece = std::mem::take(&mut self.unfinished);
        let added = self.source.by_ref().take(PIECE as u64).read_to_end(&mut piece)?;
        let Some(allowance) = self.allowance.checked_sub(added as u64) else {
            return Err(io::Error::other("it is past the limit for such a file"));
        };
        self.allowance = allowance;

        if added == PIECE {
            let last = |wanted: u8| piece.iter().rposition(|&byte| byte == wanted);
            let Some(end) = last(b'\n').or_else(|| last(b'\r')) else {
                return Err(io::Error::other("it has a line of more than 1 MiB"));
            };
            self.unfinished = piece.split_off(end + 1);
        } else {
            drop_cut_character(&mut piece);
        }
        let Some(text) = decode(&piece) else {
            return Err(io::Error::other("it is not plain text"));
        };
        self.has_ended = text.is_empty();
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

/// A kill can cut a file in mid-character, which must not make the rest look like Windows-1252.
fn drop_cut_character(bytes: &mut Vec<u8>) {
    if let Err(error) = std::str::from_utf8(bytes)
        && error.error_len().is_none()
    {
        bytes.truncate(error.valid_up_to());
    }
}

impl BufRead for TextStream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.decoded.fill_buf()?.is_empty() {
            self.decode_next_piece()?;
        }
        self.decoded.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.decoded.consume(amount);
    }
}

impl Read for TextStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.decoded.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], limit: u64) -> io::Result<String> {
        io::read_to_string(TextStream::new(bytes, limit)?)
    }

    #[test]
    fn text_of_many_pieces_is_the_same_in_every_encoding() {
        let text = "größe,12345\n".repeat(200_000);
        let windows = text.replace('\n', "\r\n");
        let utf16: Vec<u8> = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let legacy = encoding_rs::WINDOWS_1252.encode(&windows).0;
        for bytes in [text.as_bytes(), text.replace('\n', "\r").as_bytes(), &utf16, &legacy] {
            assert!(read(bytes, u64::MAX).unwrap() == text);
        }
    }

    #[test]
    fn endless_text_and_endless_lines_are_refused() {
        assert!(read("a\n".repeat(PIECE).as_bytes(), 1_000).is_err());
        assert!(read("a".repeat(2 * PIECE).as_bytes(), u64::MAX).is_err());
    }
}
