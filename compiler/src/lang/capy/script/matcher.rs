//! Decides which function each statement of a script is.
//!
//! Functions are tried in order, and one can fail after its whole block has matched. The next then meets the same
//! lines again, which would double the work at each level. So the outcome of every block is remembered.

use foldhash::HashMap;
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};

use super::layout::Layout;
use super::miss::{Miss, Stop, Why};
use super::pattern;
use crate::lang::capy::budget::Budget;
use crate::lang::capy::cursor::{Cursor, Position};
use crate::lang::capy::grammar::{Block, Grammar};
use crate::lang::capy::lexer::Kind;

/// What remembering a block costs, in bytes and in steps.
const MEMO_BYTES: usize = 160;
const MEMO_STEPS: u64 = 8;

/// The room that the memo keeps when it is emptied, since emptying takes time in proportion to it.
const MEMO_ROOM: usize = 16;

/// A statement that matched.
pub(super) struct Found {
    pub function: u32,
    pub start: Position,
    /// Its block, as an index into what [`run`] gives.
    pub block: Option<u32>,
}

/// A run of statements. What it holds depends on nothing else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Region {
    start: Position,
    /// The index of the token that it cannot pass: the `Dedent` of the nearest indented block, or `End`.
    limit: u32,
    /// The function whose block it is, and where that statement starts.
    owner: Option<(u32, Position)>,
}

/// What the statements of a region have to end at or before.
#[derive(Clone, Copy)]
struct Bounds<'g> {
    limit: u32,
    close: Option<&'g str>,
}

type Outcome<T> = Result<T, Stop<Miss>>;

struct Matcher<'m, 't> {
    grammar: &'m Grammar,
    layout: &'m Layout,
    cursor: &'m mut Cursor<'t>,
    budget: &'t Budget,
    /// For each region that has been tried, its index in `blocks` and where it ends.
    tried: HashMap<Region, Result<(u32, Position), Miss>>,
    /// The latest start of a region in `tried`.
    furthest: Position,
    blocks: Vec<Vec<Found>>,
    depth: usize,
}

/// The statements of each block that matched, whether or not its own statement did. The last is the whole script.
pub(super) fn run<'t>(
    grammar: &Grammar,
    layout: &Layout,
    cursor: &mut Cursor<'t>,
    budget: &'t Budget,
) -> Outcome<Vec<Vec<Found>>> {
    let (tried, furthest, blocks) = Default::default();
    let mut matcher = Matcher { grammar, layout, cursor, budget, tried, furthest, blocks, depth: 0 };
    let limit = layout.tokens.len() as u32 - 1;
    let script = matcher.statements(Region { start: Position::default(), limit, owner: None })?;
    matcher.blocks.push(script);
    Ok(matcher.blocks)
}

impl Matcher<'_, '_> {
    /// Matches the block of the statement `owner`, which starts here, and moves past it.
    fn block(&mut self, owner: (u32, Position), limit: u32) -> Outcome<u32> {
        let region = Region { start: self.cursor.at, limit, owner: Some(owner) };
        self.cursor.steps += MEMO_STEPS;
        let outcome = match self.tried.get(&region) {
            Some(&outcome) => outcome,
            None => self.try_block(region)?,
        };
        let (block, end) = outcome.map_err(Stop::Miss)?;
        self.cursor.at = end;
        Ok(block)
    }

    fn try_block(&mut self, region: Region) -> Outcome<Result<(u32, Position), Miss>> {
        if self.depth == MAX_NESTING {
            return Err(Stop::Fatal(nesting_exceeded("blocks").at(self.cursor.span())));
        }
        self.depth += 1;
        let statements = self.statements(region);
        self.depth -= 1;
        let outcome = match statements {
            Ok(mut statements) => {
                statements.shrink_to_fit();
                self.spend(size_of_val(&statements[..]))?;
                self.blocks.push(statements);
                Ok((self.blocks.len() as u32 - 1, self.cursor.at))
            }
            Err(Stop::Miss(miss)) => Err(miss),
            Err(fatal) => return Err(fatal),
        };
        self.spend(MEMO_BYTES)?;
        self.tried.insert(region, outcome);
        self.furthest = self.furthest.max(region.start);
        Ok(outcome)
    }

    /// Empties the memo if all of it lies behind. Nothing goes back past a statement of the top level.
    fn forget_passed(&mut self) {
        if self.depth == 0 && !self.tried.is_empty() && self.furthest < self.cursor.at {
            self.tried.clear();
            self.tried.shrink_to(MEMO_ROOM);
        }
    }

    fn statements(&mut self, region: Region) -> Outcome<Vec<Found>> {
        let rule = region.owner.map(|(function, _)| &self.grammar.rules[function as usize]);
        let bounds = Bounds { limit: region.limit, close: rule.and_then(|rule| rule.close()) };
        let closer =
            rule.and_then(|rule| if let Some(Block::Indented { closer }) = rule.block { closer } else { None });
        let mut found = Vec::new();
        while let Some(follows_dedent) = self.next_line(region.limit) {
            self.forget_passed();
            if bounds.close.is_some_and(|close| self.cursor.eat_literal(close)) {
                return Ok(found);
            }
            match (closer, region.owner) {
                (Some(closer), Some(owner)) if self.starts_with(closer)? => {
                    if !follows_dedent {
                        return Err(self.miss(owner, Why::EarlyCloser));
                    }
                    while !self.cursor.is_at_line_end() {
                        self.cursor.advance();
                    }
                }
                _ => self.statement(bounds, &mut found)?,
            }
        }
        match region.owner {
            Some(owner) if bounds.close.is_some() => Err(self.miss(owner, Why::Unclosed)),
            _ => Ok(found),
        }
    }

    /// Moves past line ends and the indentation that no block asks for. Unless that reaches `limit`, it tells whether
    /// the last of them was a `Dedent`.
    fn next_line(&mut self, limit: u32) -> Option<bool> {
        let mut follows_dedent = false;
        while self.cursor.at.index < limit {
            match self.cursor.kind() {
                kind @ (Kind::Newline | Kind::Indent | Kind::Dedent) => follows_dedent = kind == Kind::Dedent,
                _ => return Some(follows_dedent),
            }
            self.cursor.advance();
        }
        None
    }

    fn starts_with(&mut self, function: u32) -> Outcome<bool> {
        let start = self.cursor.at;
        let outcome = self.elements(function, None);
        self.cursor.at = start;
        if let Err(fatal @ Stop::Fatal(_)) = outcome { Err(fatal) } else { Ok(outcome.is_ok()) }
    }

    /// Adds the first function that matches here to `found`, with its closers. Without one, it gives the miss that came
    /// furthest.
    fn statement(&mut self, bounds: Bounds, found: &mut Vec<Found>) -> Outcome<()> {
        let (start, before, first) = (self.cursor.at, found.len(), self.cursor.text());
        let mut best = Miss { at: start, start, function: None, why: Why::Unknown };
        self.cursor.steps += first.len() as u64 / 8;
        for function in candidates(self.grammar, first) {
            match self.attempt(function, bounds, found) {
                Err(Stop::Miss(miss)) if miss.at > best.at => best = miss,
                Err(Stop::Miss(_)) => {}
                outcome => return outcome,
            }
            found.truncate(before);
            self.cursor.at = start;
        }
        if first == "define" && best.start == start {
            best.why = Why::Define;
        }
        Err(Stop::Miss(best))
    }

    /// Matches `function` with its block, and then its closer. That can take a block in turn, as `else` does.
    fn attempt(&mut self, mut function: u32, bounds: Bounds, found: &mut Vec<Found>) -> Outcome<()> {
        let mut opener = None;
        loop {
            let this = (function, self.cursor.at);
            match (self.elements(function, bounds.close), opener) {
                (Err(Stop::Miss(miss)), Some(opener)) if miss.at == this.1 => {
                    return Err(self.miss(opener, Why::NoCloser));
                }
                (outcome, _) => outcome?,
            }
            let wanted = self.grammar.rules[function as usize].block.as_ref();
            let (block, closer) = match wanted.map(|wanted| (wanted, self.open(wanted, bounds.limit))) {
                Some((Block::Indented { closer }, Some(limit))) => (Some(self.block(this, limit)?), Some(*closer)),
                Some((Block::Delimited { .. }, Some(limit))) => (Some(self.block(this, limit)?), None),
                Some((_, None)) if opener.is_none() => return Err(self.miss(this, Why::NoBlock)),
                _ => (None, None),
            };
            found.push(Found { function, start: this.1, block });
            let Some(closer) = closer else {
                let has_ended = pattern::is_at_end(self.cursor, bounds.close);
                return if has_ended { Ok(()) } else { Err(self.miss(this, Why::Leftover)) };
            };
            // The block's `Dedent`.
            self.cursor.advance();
            let Some(closer) = closer else { return Ok(()) };
            if self.next_line(bounds.limit).is_none() {
                return Err(self.miss(this, Why::NoCloser));
            }
            (function, opener) = (closer, Some(this));
        }
    }

    /// Moves past the start of a block, if one starts here, and gives its limit.
    fn open(&mut self, block: &Block, limit: u32) -> Option<u32> {
        match block {
            Block::Delimited { open, .. } => self.cursor.eat_literal(&open.text).then_some(limit),
            Block::Indented { .. } => {
                self.cursor.attempt(|cursor| cursor.take(Kind::Newline).and_then(|_| cursor.take(Kind::Indent)))?;
                Some(self.layout.dedent_of(self.cursor.at.index - 1))
            }
        }
    }

    fn elements(&mut self, function: u32, close: Option<&str>) -> Outcome<()> {
        let this = (function, self.cursor.at);
        self.cursor.steps += 1;
        if self.cursor.steps > self.budget.limits.max_steps {
            return Err(Stop::Fatal(self.budget.limits.steps_exceeded().at(self.cursor.span())));
        }
        pattern::take(&self.grammar.rules[function as usize], self.cursor, close, self.budget, drop).map_err(|stop| {
            match stop {
                Stop::Miss(why) => self.miss(this, why),
                Stop::Fatal(error) => Stop::Fatal(error),
            }
        })
    }

    fn miss(&self, (function, start): (u32, Position), why: Why) -> Stop<Miss> {
        Stop::Miss(Miss { at: self.cursor.at, start, function: Some(function), why })
    }

    fn spend(&self, bytes: usize) -> Outcome<()> {
        self.budget.spend(bytes).map_err(|error| Stop::Fatal(error.at(self.cursor.span())))
    }
}

/// The functions that a statement which starts with the token `first` could be, in the order they are tried.
fn candidates<'g>(grammar: &'g Grammar, first: &str) -> impl Iterator<Item = u32> + use<'g> {
    let mut lists = [grammar.by_keyword.get(first).map_or(&[][..], Vec::as_slice), &grammar.without_keyword];
    std::iter::from_fn(move || {
        lists.iter_mut().filter(|list| !list.is_empty()).min_by_key(|list| list[0])?.split_off_first().copied()
    })
}
