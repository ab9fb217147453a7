//! One link beneath each actor.

use super::AnyMessage;
use crate::actors::{Actor, link};

pub(crate) type Link = link::Link<AnyMessage>;
pub(crate) type Packet = link::Packet<AnyMessage>;

/// The link of every actor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Links {
    scheduler: Link,
    observer: Link,
    nodes: Vec<Link>,
}

impl Links {
    pub fn new(n: u32) -> Self {
        Self { scheduler: Link::new(), observer: Link::new(), nodes: vec![Link::new(); n as usize] }
    }

    pub fn all(&self) -> impl Iterator<Item = &Link> {
        self.nodes.iter().chain([&self.scheduler, &self.observer])
    }

    pub fn of(&self, actor: Actor) -> &Link {
        match actor {
            Actor::Scheduler => &self.scheduler,
            Actor::Node(node) => &self.nodes[node.index()],
            Actor::Observer => &self.observer,
        }
    }

    pub fn of_mut(&mut self, actor: Actor) -> &mut Link {
        match actor {
            Actor::Scheduler => &mut self.scheduler,
            Actor::Node(node) => &mut self.nodes[node.index()],
            Actor::Observer => &mut self.observer,
        }
    }
}
