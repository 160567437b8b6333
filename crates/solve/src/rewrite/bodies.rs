//! One machine for each nonterminal, with indexes remembered no longer than they are needed.
//!
//! A node of the product carries an index only between the first and the last indexed symbol of a
//! body. Whatever stands between two of them is a call without an index, so that it is solved once
//! and not once for each index.

use certreach_model::{Lists, PlainGrammar, Symbol};
use foldhash::HashMap;

use super::machine::{Action, Effect, Input, Letter, Machine, Reason, Rewrite};
use crate::ids::MachineId;

/// An indexed nonterminal stays a call where inlining it would give a rule more items than this.
const MAX_ITEMS: usize = 512;

/// What a machine accepts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The words of a nonterminal.
    Nonterminal(Symbol),
    /// The words of some symbols without an index, one after another.
    Sequence(Vec<Symbol>),
    /// The words of an indexed nonterminal under the index that it starts with. It ends with none.
    UnderIndex(Symbol),
    /// Ends with each index under which an indexed nonterminal may have more words than usual.
    IndexesOf(Symbol),
}

impl Role {
    /// The machines that a separator may need.
    pub fn all(grammar: &PlainGrammar) -> Vec<Self> {
        let nonterminals = grammar.symbols().filter(|(_, info)| !info.is_terminal());
        let roles = nonterminals.flat_map(|(symbol, info)| match info.indexed {
            true => vec![Self::UnderIndex(symbol), Self::IndexesOf(symbol)],
            false => vec![Self::Nonterminal(symbol)],
        });
        roles.collect()
    }
}

/// Part of a body, in the order in which a derivation is built.
#[derive(Clone, Copy)]
enum Item {
    Symbol(Symbol),
    Reduce(usize),
}

impl Item {
    fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Reduce(_) => None,
        }
    }
}

type Bodies = Vec<Vec<Item>>;

/// With `backwards`, each body is read from its end, and the actions mean nothing.
pub(super) fn machines(
    grammar: &PlainGrammar,
    roles: &[Role],
    backwards: bool,
) -> (Vec<Machine>, HashMap<Role, MachineId>) {
    let heads = grammar.rules().iter().enumerate().map(|(at, rule)| (rule.head.position(), at));
    let mut builder = Builder {
        grammar,
        backwards,
        rules_of: Lists::grouped(grammar.symbols().len(), heads),
        inlinable: HashMap::default(),
        roles: Vec::new(),
        ids: HashMap::default(),
    };
    builder.flatten_indexed();
    for role in roles {
        builder.id(role.clone());
    }
    let mut machines = Vec::new();
    while let Some(role) = builder.roles.get(machines.len()).cloned() {
        machines.push(builder.build(&role));
    }
    (machines, builder.ids)
}

struct Builder<'a> {
    grammar: &'a PlainGrammar,
    backwards: bool,
    rules_of: Lists<usize>,
    /// The bodies of the indexed nonterminals that are not recursive.
    inlinable: HashMap<Symbol, Bodies>,
    roles: Vec<Role>,
    ids: HashMap<Role, MachineId>,
}

impl Builder<'_> {
    fn id(&mut self, role: Role) -> MachineId {
        *self.ids.entry(role).or_insert_with_key(|role| {
            self.roles.push(role.clone());
            MachineId::at(self.roles.len() - 1)
        })
    }

    fn is_indexed(&self, item: &Item) -> bool {
        matches!(*item, Item::Symbol(symbol) if self.grammar.symbol(symbol).indexed)
    }

    fn is_nonterminal(&self, item: &Item) -> bool {
        matches!(*item, Item::Symbol(symbol) if !self.grammar.symbol(symbol).is_terminal())
    }

    /// Fills `inlinable`, each nonterminal after those that it uses.
    fn flatten_indexed(&mut self) {
        let grammar = self.grammar;
        let relevant = |&symbol: &Symbol| {
            grammar.symbol(symbol).indexed && !grammar.symbol(symbol).is_terminal()
        };
        let uses = grammar.rules().iter().filter(|rule| relevant(&rule.head)).flat_map(|rule| {
            rule.body.iter().copied().filter(relevant).map(|used| (used.position(), rule.head))
        });
        let users = Lists::grouped(grammar.symbols().len(), uses);
        let mut waiting = vec![0; users.len()];
        users.items().iter().for_each(|user| waiting[user.position()] += 1);
        let symbols = (0..users.len()).map(Symbol::at).filter(relevant);
        let mut ready: Vec<Symbol> = symbols.filter(|it| waiting[it.position()] == 0).collect();
        while let Some(symbol) = ready.pop() {
            self.inlinable.insert(symbol, self.bodies(symbol));
            for &user in users.get(symbol.position()) {
                waiting[user.position()] -= 1;
                if waiting[user.position()] == 0 {
                    ready.push(user);
                }
            }
        }
    }

    /// The bodies of `head`, with indexed nonterminals inlined.
    fn bodies(&self, head: Symbol) -> Bodies {
        let size = |bodies: &Bodies| bodies.iter().map(Vec::len).sum::<usize>();
        let mut all = Vec::new();
        for &rule in self.rules_of.get(head.position()) {
            let mut bodies = vec![Vec::new()];
            let mut symbols = self.grammar.rules()[rule].body.clone();
            if self.backwards {
                symbols.reverse();
            }
            for symbol in symbols {
                let fits = |inner: &&Bodies| {
                    size(&bodies) * inner.len() + size(inner) * bodies.len() <= MAX_ITEMS
                };
                if let Some(inner) = self.inlinable.get(&symbol).filter(fits) {
                    let extend = |body: &Vec<Item>| -> Bodies {
                        inner.iter().map(|more| [&body[..], more].concat()).collect()
                    };
                    bodies = bodies.iter().flat_map(extend).collect();
                } else {
                    bodies.iter_mut().for_each(|body| body.push(Item::Symbol(symbol)));
                }
            }
            bodies.iter_mut().for_each(|body| body.push(Item::Reduce(rule)));
            all.append(&mut bodies);
        }
        all
    }

    fn build(&mut self, role: &Role) -> Machine {
        let (bodies, indexed) = match *role {
            Role::Nonterminal(head) => (self.bodies(head), self.grammar.symbol(head).indexed),
            Role::Sequence(ref run) => {
                (vec![run.iter().map(|&s| Item::Symbol(s)).collect()], false)
            }
            Role::UnderIndex(head) => (self.bodies(head), false),
            Role::IndexesOf(head) => (self.bodies(head), true),
        };
        let spells = match *role {
            Role::Nonterminal(head) | Role::UnderIndex(head) | Role::IndexesOf(head) => vec![head],
            Role::Sequence(ref run) => run.clone(),
        };
        let mut machine = Machine::new(indexed, spells);
        for mut body in bodies {
            let first = body.iter().position(|item| self.is_indexed(item));
            let last = body.iter().rposition(|item| self.is_indexed(item));
            let mut effects = Vec::new();
            // The index is kept after each item of this range.
            let scope = match (role, first.zip(last)) {
                (Role::IndexesOf(_), None) => continue,
                (Role::IndexesOf(_), Some((first, _))) if !self.is_nonterminal(&body[first]) => {
                    body.truncate(first + 1);
                    0..body.len()
                }
                _ if indexed => 0..body.len(),
                (Role::UnderIndex(_), Some((_, last))) => 0..last,
                (Role::UnderIndex(_), None) => {
                    effects.push(Effect::Read(Letter { input: Input::Nothing, keeps: false }));
                    0..0
                }
                (_, Some((first, last))) => first..last,
                (_, None) => 0..0,
            };
            self.append(&body[..scope.start], false, &mut effects);
            let reasons = self.reasons(&body, scope.start, effects.len());
            self.append_scope(&body[scope.clone()], &mut effects);
            self.append(&body[scope.end..], false, &mut effects);
            machine.add_alternative(effects, reasons);
        }
        machine
    }

    /// The reasons of a body whose index is chosen at the item `scope`, which the move `at` reads. A
    /// form has indexed symbols only where the index is chosen, so before that it is a residual.
    fn reasons(&self, body: &[Item], scope: usize, at: usize) -> Vec<(usize, Reason)> {
        let (mut inner, mut length) = (Vec::new(), 0);
        for item in body {
            if let Item::Reduce(rule) = *item {
                length -= self.grammar.rules()[rule].body.len();
                inner.push(Rewrite::Rule { rule, at: length });
            }
            length += 1;
        }
        if scope == 0 {
            return vec![(0, inner.into())];
        }
        let inner = inner.into();
        let prefix = body[..scope].iter().filter_map(Item::symbol).collect();
        vec![(0, vec![Rewrite::Join].into()), (at, vec![Rewrite::Split { prefix, inner }].into())]
    }

    fn append(&mut self, items: &[Item], keeps: bool, effects: &mut Vec<Effect>) {
        for item in items {
            effects.push(match *item {
                Item::Reduce(rule) => Effect::Act(Action::Reduce { rule, above: 0 }),
                Item::Symbol(symbol) if self.is_nonterminal(item) => {
                    let input = Input::Call(self.id(Role::Nonterminal(symbol)));
                    Effect::Read(Letter { input, keeps })
                }
                Item::Symbol(symbol) => {
                    Effect::Read(Letter { input: Input::Terminal(symbol), keeps })
                }
            });
        }
    }

    /// Appends items that keep the index. Each run of symbols without one becomes a single call.
    fn append_scope(&mut self, mut items: &[Item], effects: &mut Vec<Effect>) {
        while !items.is_empty() {
            let plain = items.iter().take_while(|item| !self.is_indexed(item)).count();
            let (run, rest) = items.split_at(plain.max(1));
            items = rest;
            let symbols: Vec<Symbol> = run.iter().filter_map(Item::symbol).collect();
            if symbols.len() < 2 || !run.iter().any(|item| self.is_nonterminal(item)) {
                self.append(run, true, effects);
                continue;
            }
            let mut above = symbols.len();
            let input = Input::Call(self.id(Role::Sequence(symbols)));
            effects.push(Effect::Read(Letter { input, keeps: true }));
            for item in run {
                match *item {
                    Item::Symbol(_) => above -= 1,
                    Item::Reduce(rule) => effects.push(Effect::Act(Action::Reduce { rule, above })),
                }
            }
        }
    }
}
