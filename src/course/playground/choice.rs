//! One thing that a person chose, and how a list of them is written in a link.
//!
//! Links are kept for years, so the words here never change their meaning.

use std::fmt;

use crate::error::{Error, Result, refuse};
use crate::limits::{MAX_LOSS, MAX_PLAYGROUND_CHOICES, MAX_PLAYGROUND_PACKETS, MAX_PLAYGROUND_STEPS};
use crate::model::{Coin, NodeId, Step};
use crate::simulation::layers::Safeguard;
use crate::simulation::scenario::Turn;
use crate::simulation::stepper::{MOST_OPEN, PacketId, Stepper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// The seed takes one whole step.
    Step,
    /// These two meet, in one whole step.
    Meet(NodeId, NodeId),
    /// The next step that is opened has this coin.
    Coin(Coin),
    /// This node crashes, with all that follows from it. Open handshakes finish first.
    Crash(NodeId),
    /// The same, but nothing of the crash is delivered.
    OpenCrash(NodeId),
    /// This node dies at once, even in the middle of a handshake.
    Kill(NodeId),
    /// The scheduler is given the next pair, or the seed's if none is named. Nothing is delivered.
    Open(Option<(NodeId, NodeId)>),
    /// The seed and the clock choose what happens next to a message.
    Next,
    // The fate of the packet that has this number.
    Deliver(u64),
    Drop(u64),
    Repeat(u64),
    Timeout(u64),
    // From now on, in percent.
    Loss(u64),
    Duplicate(u64),
    /// From now on the seed keeps this many handshakes open at once.
    Overlap(u64),
    Off(Safeguard),
    On(Safeguard),
    /// Whether acknowledgements wait to be delivered like other packets, or arrive at once.
    HoldAcks(bool),
}

impl Choice {
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_words(&text.split('-').collect::<Vec<_>>()).ok_or_else(|| {
            let shown: String = text.chars().take(40).collect();
            Error::Invalid(format!(
                "`{shown}` is not a choice. The link may have been cut short: copy it again"
            ))
        })
    }

    pub fn of_turn(turn: Turn) -> Vec<Self> {
        match turn {
            Turn::Meet(u, v, coin) => coin.map(Self::Coin).into_iter().chain([Self::Meet(u, v)]).collect(),
            Turn::Crash(node) => vec![Self::Crash(node)],
        }
    }

    /// Whether it sets the faults or the safeguards, and moves nothing on.
    pub fn is_setting(self) -> bool {
        use Choice::*;
        matches!(self, Loss(_) | Duplicate(_) | Overlap(_) | Off(_) | On(_) | HoldAcks(_))
    }

    /// Carries it out. One that is refused changes nothing, unless the run stalls on the way to a crash.
    pub fn make(self, stepper: &mut Stepper) -> Result<()> {
        self.check_limits(stepper)?;
        let mut faults = stepper.network.faults();
        match self {
            Self::Step => stepper.step()?,
            Self::Meet(u, v) => stepper.meet(u, v)?,
            Self::Open(Some((u, v))) => stepper.introduce(u, v)?,
            Self::Open(None) => drop(stepper.open(None)?),
            Self::Next => stepper.next_event()?,
            Self::Coin(coin) => stepper
                .actors
                .scheduler
                .pairs_mut()
                .coins
                .choose(Step(stepper.planned.len() as u64 + 1), coin),
            Self::Crash(node) => stepper.crash(node)?,
            Self::OpenCrash(node) => stepper.open_crash(node)?,
            Self::Kill(node) => stepper.kill(node)?,
            Self::Deliver(packet) => stepper.deliver(PacketId(packet))?,
            Self::Drop(packet) => stepper.lose(PacketId(packet))?,
            Self::Repeat(packet) => stepper.repeat(PacketId(packet))?,
            Self::Timeout(packet) => stepper.time_out(PacketId(packet))?,
            Self::Off(safeguard) => stepper.set_safeguard(safeguard, false),
            Self::On(safeguard) => stepper.set_safeguard(safeguard, true),
            Self::Loss(percent) | Self::Duplicate(percent) => {
                let (chance, most) = match self {
                    Self::Loss(_) => (&mut faults.loss, MAX_LOSS),
                    _ => (&mut faults.duplicate, 1.0),
                };
                *chance = percent as f64 / 100.0;
                if *chance > most {
                    refuse!("{percent}% is out of range. Use a whole number from 0 to {}", 100.0 * most);
                }
                stepper.set_faults(faults);
            }
            Self::Overlap(handshakes @ 1..=MOST_OPEN) => stepper.overlap = handshakes,
            Self::Overlap(_) => refuse!("the seed can keep from 1 to {MOST_OPEN} handshakes open at once"),
            Self::HoldAcks(holds) => stepper.holds_acks = holds,
        }
        stepper.settle();
        Ok(())
    }

    fn check_limits(self, stepper: &Stepper) -> Result<()> {
        if stepper.network.counts().sent > MAX_PLAYGROUND_PACKETS {
            refuse!(
                "the history is at the playground's limit of {MAX_PLAYGROUND_PACKETS} packets. Go back, and lose fewer"
            );
        }
        let opens_a_step = match self {
            Self::Step | Self::Next => stepper.unfinished() == 0 || stepper.overlap > 1,
            _ => matches!(self, Self::Meet(..) | Self::Open(_)),
        };
        if opens_a_step && stepper.planned.len() as u64 >= MAX_PLAYGROUND_STEPS {
            refuse!(
                "the history is at the playground's limit of {MAX_PLAYGROUND_STEPS} steps. `netknit run` goes on from the same seed"
            );
        }
        Ok(())
    }

    fn of_words(words: &[&str]) -> Option<Self> {
        let node = |word: &str| word.parse().ok().map(NodeId);
        let safeguard = |word: &str| Safeguard::ALL.into_iter().find(|it| it.name() == word);
        Some(match *words {
            ["step"] => Self::Step,
            ["meet", u, v] => Self::Meet(node(u)?, node(v)?),
            ["open"] => Self::Open(None),
            ["coin", value] => {
                Self::Coin(Coin::new(value.parse().ok().filter(|it| (0.0..1.0).contains(it))?))
            }
            ["crash", u] => Self::Crash(node(u)?),
            ["kill", u] => Self::Kill(node(u)?),
            ["open", "crash", u] => Self::OpenCrash(node(u)?),
            ["open", u, v] => Self::Open(Some((node(u)?, node(v)?))),
            ["next"] => Self::Next,
            ["deliver", packet] => Self::Deliver(packet.parse().ok()?),
            ["drop", packet] => Self::Drop(packet.parse().ok()?),
            ["repeat", packet] => Self::Repeat(packet.parse().ok()?),
            ["timeout", packet] => Self::Timeout(packet.parse().ok()?),
            ["loss", percent] => Self::Loss(percent.parse().ok()?),
            ["duplicate", percent] => Self::Duplicate(percent.parse().ok()?),
            ["overlap", handshakes] => Self::Overlap(handshakes.parse().ok()?),
            ["off", name] => Self::Off(safeguard(name)?),
            ["on", name] => Self::On(safeguard(name)?),
            ["acks", "held"] => Self::HoldAcks(true),
            ["acks", "prompt"] => Self::HoldAcks(false),
            _ => return None,
        })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step => write!(f, "step"),
            Self::Meet(u, v) => write!(f, "meet-{u}-{v}"),
            Self::Open(None) => write!(f, "open"),
            Self::Open(Some((u, v))) => write!(f, "open-{u}-{v}"),
            Self::Coin(coin) => write!(f, "coin-{}", coin.value()),
            Self::Crash(u) => write!(f, "crash-{u}"),
            Self::OpenCrash(u) => write!(f, "open-crash-{u}"),
            Self::Kill(u) => write!(f, "kill-{u}"),
            Self::Next => write!(f, "next"),
            Self::Deliver(packet) => write!(f, "deliver-{packet}"),
            Self::Drop(packet) => write!(f, "drop-{packet}"),
            Self::Repeat(packet) => write!(f, "repeat-{packet}"),
            Self::Timeout(packet) => write!(f, "timeout-{packet}"),
            Self::Loss(percent) => write!(f, "loss-{percent}"),
            Self::Duplicate(percent) => write!(f, "duplicate-{percent}"),
            Self::Overlap(handshakes) => write!(f, "overlap-{handshakes}"),
            Self::Off(safeguard) => write!(f, "off-{safeguard}"),
            Self::On(safeguard) => write!(f, "on-{safeguard}"),
            Self::HoldAcks(true) => write!(f, "acks-held"),
            Self::HoldAcks(false) => write!(f, "acks-prompt"),
        }
    }
}

/// Reads a list such as `meet-0-2,step*12`.
pub(super) fn parse_list(text: &str) -> Result<Vec<Choice>> {
    let mut choices = Vec::new();
    for item in text.split(',').filter(|item| !item.is_empty()) {
        let (choice, times) = match item.split_once('*').map(|(choice, times)| (choice, times.parse())) {
            Some((choice, Ok(times))) => (Choice::parse(choice)?, times),
            _ => (Choice::parse(item)?, 1),
        };
        check_length(choices.len().saturating_add(times))?;
        choices.extend(std::iter::repeat_n(choice, times));
    }
    Ok(choices)
}

pub(super) fn check_length(choices: usize) -> Result<()> {
    if choices > MAX_PLAYGROUND_CHOICES {
        refuse!(
            "the history is at the playground's limit of {MAX_PLAYGROUND_CHOICES} choices. Go back, or start again"
        );
    }
    Ok(())
}

pub(super) fn write_list(choices: &[Choice]) -> String {
    let item = |same: &[Choice]| match same.len() {
        1 => same[0].to_string(),
        times => format!("{}*{times}", same[0]),
    };
    choices.chunk_by(|a, b| a == b).map(item).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_of_a_link_is_read_and_written_back() {
        let link = "step*12,meet-0-2,open,open-3-1,next*2,deliver-7,drop-8,repeat-9,timeout-8,loss-20,duplicate-5,\
                    overlap-3,off-waiting,on-dedup,acks-held,acks-prompt,kill-3";
        let choices = parse_list(link).unwrap();
        assert_eq!((choices.len(), write_list(&choices).as_str()), (29, link));
    }

    #[test]
    fn a_damaged_or_endless_list_is_refused() {
        for list in
            ["meet-0", "step*", "step*-1", "off-everything", "step*18446744073709551615", "next*99999,step*2"]
        {
            assert!(parse_list(list).is_err(), "{list}");
        }
    }
}
