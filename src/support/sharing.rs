//! Shares out the demand of clients among *heads* of limited capacity, and keeps that up as heads open and close.
//!
//! It is a greatest flow, held as a preflow. A client always gets as much as its open heads may give it, even
//! if that *overloads* them. Overload is then moved to heads with spare capacity, along chains of heads that
//! share a client. Once no such chain is left, the demand that cannot be served is what the clients lack, plus
//! the overload. Before that it is no more, so a search may stop early.

use smallvec::SmallVec;

use super::lists::Lists;

const NONE: u32 = u32::MAX;

/// What an open head gives to one of its clients.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub head: u32,
    pub amount: i64,
}

#[derive(Clone, Copy)]
enum Step {
    Shifted { client: u32, head: u32, by: i64 },
    Wanted { client: u32, more: i64 },
    Opened { head: u32 },
    Closed { head: u32, weight: u32 },
}

#[derive(Clone, Default)]
struct Client {
    demand: i64,
    lack: i64,
    shares: SmallVec<[Share; 3]>,
}

#[derive(Clone, Copy)]
struct Head {
    /// Below 0, it is the overload.
    spare: i64,
    /// It gives a client at most so many times its demand. A closed head has 0.
    weight: u32,
    /// In a search, the head that it was reached from, and the one that the search began at.
    parent: u32,
    root: u32,
    is_listed: bool,
}

pub(crate) struct Sharing<'a> {
    /// The clients of each head.
    lists: &'a Lists,
    clients: Vec<Client>,
    heads: Vec<Head>,
    pub overload: i64,
    /// Has every overloaded head, and some that no longer are.
    listed: Vec<u32>,
    /// The steps since [`Self::begin`].
    log: Option<Vec<Step>>,
    reached: Vec<u32>,
    /// The clients that it has looked at.
    pub work: u64,
}

impl<'a> Sharing<'a> {
    /// No head is open, and no client wants anything yet.
    pub fn new(
        lists: &'a Lists,
        demands: impl Iterator<Item = i64>,
        capacities: impl Iterator<Item = i64>,
    ) -> Self {
        let head = |spare| Head { spare, weight: 0, parent: NONE, root: NONE, is_listed: false };
        Self {
            lists,
            clients: demands.map(|demand| Client { demand, ..Client::default() }).collect(),
            heads: capacities.map(head).collect(),
            overload: 0,
            listed: Vec::new(),
            log: None,
            reached: Vec::new(),
            work: 0,
        }
    }

    /// One for each of its open heads.
    #[inline]
    pub fn shares(&self, client: u32) -> &[Share] {
        &self.clients[client as usize].shares
    }

    #[inline]
    pub fn spare(&self, head: u32) -> i64 {
        self.heads[head as usize].spare
    }

    /// How much more this head may give the client.
    #[inline]
    pub fn room(&self, client: u32, share: Share) -> i64 {
        let weight = self.heads[share.head as usize].weight;
        self.clients[client as usize].demand * i64::from(weight) - share.amount
    }

    /// What an open head gives to one of its clients.
    #[inline]
    pub fn share(&self, client: u32, head: u32) -> Option<Share> {
        self.shares(client).iter().find(|share| share.head == head).copied()
    }

    pub fn overloaded(&mut self) -> &[u32] {
        let heads = &mut self.heads;
        self.listed.retain(|&head| {
            let head = &mut heads[head as usize];
            head.is_listed = head.spare < 0;
            head.is_listed
        });
        &self.listed
    }

    /// At least as many as [`Self::overloaded`] has, at no cost.
    pub fn most_overloaded(&self) -> usize {
        self.listed.len()
    }

    fn note(&mut self, step: Step) {
        if let Some(log) = &mut self.log {
            log.push(step);
        }
    }

    /// Has an open head give one of its clients so much more.
    #[inline]
    pub fn shift(&mut self, client: u32, head: u32, by: i64) {
        let (own, giver) = (&mut self.clients[client as usize], &mut self.heads[head as usize]);
        own.shares
            .iter_mut()
            .filter(|share| share.head == head)
            .for_each(|share| share.amount += by);
        own.lack -= by;
        self.overload += giver.spare.min(0) - (giver.spare - by).min(0);
        giver.spare -= by;
        if giver.spare < 0 && !std::mem::replace(&mut giver.is_listed, true) {
            self.listed.push(head);
        }
        self.note(Step::Shifted { client, head, by });
    }

    /// Gives a client what it lacks, from spare capacity as far as that goes.
    fn fill(&mut self, client: u32) {
        for may_overload in [false, true] {
            for at in 0..self.shares(client).len() {
                let (lack, share) = (self.clients[client as usize].lack, self.shares(client)[at]);
                if lack == 0 {
                    return;
                }
                let most = if may_overload { lack } else { self.spare(share.head).min(lack) };
                if let amount @ 1.. = most.min(self.room(client, share)) {
                    self.shift(client, share.head, amount);
                }
            }
        }
    }

    /// The client wants so much more. The caller sees to it that it gets that.
    pub fn ask(&mut self, client: u32, more: i64) {
        self.clients[client as usize].lack += more;
        self.note(Step::Wanted { client, more });
    }

    /// The client wants so much more, and gets it as far as it can.
    pub fn want(&mut self, client: u32, more: i64) {
        self.ask(client, more);
        self.fill(client);
    }

    /// The client no longer wants anything.
    pub fn release(&mut self, client: u32) {
        for at in 0..self.shares(client).len() {
            if let Share { head, amount: amount @ 1.. } = self.shares(client)[at] {
                self.shift(client, head, -amount);
            }
        }
        self.ask(client, -self.clients[client as usize].lack);
    }

    fn enter(&mut self, head: u32, weight: u32) {
        self.heads[head as usize].weight = weight;
        for &client in &self.lists[head] {
            self.clients[client as usize].shares.push(Share { head, amount: 0 });
        }
        self.work += self.lists[head].len() as u64;
    }

    fn leave(&mut self, head: u32) -> u32 {
        for &client in &self.lists[head] {
            self.clients[client as usize].shares.retain(|share| share.head != head);
        }
        self.work += self.lists[head].len() as u64;
        std::mem::take(&mut self.heads[head as usize].weight)
    }

    pub fn open(&mut self, head: u32, weight: u32) {
        self.enter(head, weight);
        self.note(Step::Opened { head });
        self.lists[head].iter().for_each(|&client| self.fill(client));
    }

    pub fn close(&mut self, head: u32) {
        let lists = self.lists;
        for &client in &lists[head] {
            if let Some(Share { amount: amount @ 1.., .. }) = self.share(client, head) {
                self.shift(client, head, -amount);
            }
        }
        let weight = self.leave(head);
        self.note(Step::Closed { head, weight });
        lists[head].iter().for_each(|&client| self.fill(client));
    }

    /// What follows can be undone.
    pub fn begin(&mut self) {
        self.log.get_or_insert_default().clear();
    }

    /// The steps since [`Self::begin`].
    pub fn steps(&self) -> usize {
        self.log.as_ref().map_or(0, Vec::len)
    }

    pub fn undo_to(&mut self, steps: usize) {
        let mut log = self.log.take().unwrap_or_default();
        for step in log.drain(steps..).rev() {
            match step {
                Step::Shifted { client, head, by } => self.shift(client, head, -by),
                Step::Wanted { client, more } => self.ask(client, -more),
                Step::Opened { head } => _ = self.leave(head),
                Step::Closed { head, weight } => self.enter(head, weight),
            }
        }
        self.log = Some(log);
    }

    /// Moves all overload that can be moved.
    pub fn balance(&mut self) {
        self.relieve_all(usize::MAX);
    }

    /// Each search goes through so many heads.
    pub fn relieve_all(&mut self, reach: usize) {
        let sources = self.overloaded().to_vec();
        while self.search::<true>(&sources, reach) {}
    }

    /// Moves overload away from the heads that have changed since [`Self::begin`], and to them.
    pub fn balance_changed(&mut self, reach: usize) {
        let changed = self.log.iter().flatten().filter_map(|step| match *step {
            Step::Shifted { head, .. } | Step::Opened { head } => Some(head),
            Step::Wanted { .. } | Step::Closed { .. } => None,
        });
        let mut sources = SmallVec::<[u32; 32]>::from_iter(changed);
        sources.sort_unstable();
        sources.dedup();
        sources.retain(|head| self.heads[*head as usize].weight > 0);
        while self.overload > 0 && self.search::<true>(&sources, reach) {}
        while self.overload > 0 && self.search::<false>(&sources, reach) {}
    }

    /// Once it is balanced: the heads to which these overloaded ones could hand a client, directly or not. None
    /// has capacity to spare, and no other head can give their clients more.
    pub fn region(&mut self, sources: &[u32]) -> &[u32] {
        self.search::<true>(sources, usize::MAX);
        &self.reached
    }

    /// The clients that these heads serve, ascending.
    pub fn served_by(&self, heads: &[u32]) -> Vec<u32> {
        let served = |&head: &u32| {
            let is_served =
                move |&client: &u32| self.share(client, head).is_some_and(|own| own.amount > 0);
            self.lists[head].iter().copied().filter(is_served)
        };
        let mut clients = Vec::from_iter(heads.iter().flat_map(served));
        clients.sort_unstable();
        clients.dedup();
        clients
    }

    /// One breadth-first search, which uses each chain that it finds. It leads `FORWARD` from overloaded heads
    /// to spare capacity, or else the other way. Tells whether the overload has fallen.
    fn search<const FORWARD: bool>(&mut self, sources: &[u32], reach: usize) -> bool {
        let (lists, before, sign) = (self.lists, self.overload, if FORWARD { 1 } else { -1 });
        self.reached.clear();
        for &source in sources {
            let head = &mut self.heads[source as usize];
            if sign * head.spare < 0 {
                (head.parent, head.root) = (source, source);
                self.reached.push(source);
            }
        }
        for next in 0..reach.saturating_add(self.reached.len()) {
            let Some(&head) = self.reached.get(next).filter(|_| self.overload > 0) else { break };
            let (root, known) = (self.heads[head as usize].root, self.reached.len());
            if sign * self.spare(root) >= 0 {
                continue;
            }
            self.work += lists[head].len() as u64;
            for &client in &lists[head] {
                let Client { demand, ref shares, .. } = self.clients[client as usize];
                let is_open = |share: &Share, gives: bool, heads: &[Head]| match gives {
                    true => share.amount > 0,
                    false => share.amount < demand * i64::from(heads[share.head as usize].weight),
                };
                if !shares.iter().any(|own| own.head == head && is_open(own, FORWARD, &self.heads))
                {
                    continue;
                }
                for other in shares {
                    if self.heads[other.head as usize].parent == NONE
                        && is_open(other, !FORWARD, &self.heads)
                    {
                        let found = &mut self.heads[other.head as usize];
                        (found.parent, found.root) = (head, root);
                        self.reached.push(other.head);
                    }
                }
            }
            for at in known..self.reached.len() {
                let end = self.reached[at];
                if let amount @ 1.. = (sign * self.spare(end)).min(-sign * self.spare(root)) {
                    self.pass_along::<FORWARD>(end, amount);
                }
            }
        }
        self.reached.iter().for_each(|&head| self.heads[head as usize].parent = NONE);
        self.overload < before
    }

    /// Starts at the end that has spare capacity, so that no head takes more than it has handed on.
    fn pass_along<const FORWARD: bool>(&mut self, end: u32, mut amount: i64) {
        let parent =
            |&head: &u32| Some(self.heads[head as usize].parent).filter(|&own| own != head);
        let mut chain = SmallVec::<[u32; 16]>::from_iter(std::iter::successors(Some(end), parent));
        if !FORWARD {
            chain.reverse();
        }
        for pair in chain.windows(2) {
            amount = self.hand_over(pair[1], pair[0], amount);
        }
    }

    /// Gives the amount that has changed hands.
    fn hand_over(&mut self, from: u32, to: u32, most: i64) -> i64 {
        let (lists, mut left) = (self.lists, most);
        for &client in &lists[from] {
            if left == 0 {
                break;
            }
            self.work += 1;
            let Some(taker) = self.share(client, to) else { continue };
            let given = self.share(client, from).map_or(0, |share| share.amount);
            if let amount @ 1.. = left.min(given).min(self.room(client, taker)) {
                self.shift(client, from, -amount);
                self.shift(client, to, amount);
                left -= amount;
            }
        }
        most - left
    }
}
