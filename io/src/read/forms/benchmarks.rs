//! The forms of the public benchmark collections. Their sets and elements are named by number.

use anyhow::{Result, ensure};

use crate::model::{Element, Model, Offer, Set, numbered};
use crate::number::Decimal;
use crate::read::Source;
use crate::read::tokens::Tokens;
use crate::words::quoted;

/// So many lines of one shape are no chance.
const RAIL_SAMPLE_LINES: usize = 50;

fn set(cost: Decimal) -> Set {
    Set { cost, ..Set::default() }
}

fn item(weight: Decimal, cost: Decimal) -> Set {
    Set { weight, ..set(cost) }
}

/// OR-Library set cover: the numbers of elements and sets, the costs, then each element's count and sets.
pub fn or_library(source: &Source) -> Result<Model> {
    let mut tokens = Tokens::of_file(source);
    let (elements, sets) = (tokens.whole("the number of elements")?, tokens.whole("the number of sets")?);
    let mut sets: Vec<Set> = tokens.numbers(sets, "the cost of set")?.into_iter().map(set).collect();
    for element in 0..elements {
        for _ in 0..tokens.whole(format_args!("the number of sets of element {}", element + 1))? {
            let set = tokens.index(sets.len(), format_args!("a set of element {}", element + 1))?;
            sets[set].offers.push(Offer::plain(element));
        }
    }
    tokens.end(format_args!("the {elements} elements that the header announces"))?;
    Ok(Model { sets: numbered(sets), elements: numbered(vec![Element::default(); elements]), ..Model::default() })
}

/// OR-Library's `rail` files: the numbers of elements and sets, then each set's cost, count and elements.
pub fn rail(source: &Source) -> Result<Model> {
    let mut tokens = Tokens::of_file(source);
    let (elements, count) = (tokens.whole("the number of elements")?, tokens.whole("the number of sets")?);
    ensure!(elements <= source.text.len(), tokens.error(format!("the file is too short for {elements} elements")));
    let mut sets = Vec::new();
    for number in 1..=count {
        let mut set = set(tokens.number(format_args!("the cost of set {number} of {count}"))?);
        for _ in 0..tokens.whole(format_args!("the number of elements of set {number}"))? {
            set.offers.push(Offer::plain(tokens.index(elements, format_args!("an element of set {number}"))?));
        }
        sets.push(set);
    }
    tokens.end(format_args!("the {count} sets that the header announces"))?;
    Ok(Model { sets: numbered(sets), elements: numbered(vec![Element::default(); elements]), ..Model::default() })
}

/// Whether each of the first lines after the header is a cost, a count and that many elements.
pub fn has_rail_lines(source: &Source) -> bool {
    let is_set = |line: &str| {
        let mut words = line.split_whitespace().skip(1);
        words
            .next()
            .and_then(|count| count.parse().ok())
            .is_some_and(|count: usize| count > 0 && words.count() == count)
    };
    let mut lines = source.lines().skip(1).take(RAIL_SAMPLE_LINES).peekable();
    lines.peek().is_some() && lines.all(is_set)
}

/// Whether a file is in the layout of [`rail`], and not in that of [`or_library`].
pub fn is_only_rail(source: &Source) -> bool {
    or_library(source).is_err() && (has_rail_lines(source) || rail(source).is_ok())
}

/// `m=… n=… knapsack size=…`, then the costs, the weights and a 0/1 matrix, each under a line of words.
pub fn bmcp(source: &Source) -> Result<Model> {
    let mut tokens = Tokens::of_file(source);
    let is_caption = |word: &str| {
        let starts_as_number = word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        !starts_as_number && word.contains(char::is_alphabetic) && !word.eq_ignore_ascii_case("nan")
    };
    let skip_caption = |tokens: &mut Tokens| {
        if tokens.peek().is_some_and(is_caption) {
            tokens.skip_line();
        }
    };
    let expect = |tokens: &mut Tokens, label: &str| match tokens.word(quoted(label))? {
        word if word.eq_ignore_ascii_case(label) => Ok(()),
        _ => Err(tokens.error("the header should read \"m=SETS n=ELEMENTS knapsack size=BUDGET\"")),
    };
    expect(&mut tokens, "m")?;
    let sets = tokens.whole("the number of sets")?;
    expect(&mut tokens, "n")?;
    let elements = tokens.whole("the number of elements")?;
    expect(&mut tokens, "knapsack")?;
    expect(&mut tokens, "size")?;
    let budget = Some(tokens.number("the budget")?);
    skip_caption(&mut tokens);
    let mut sets: Vec<Set> = tokens.numbers(sets, "the cost of set")?.into_iter().map(set).collect();
    skip_caption(&mut tokens);
    let weights = tokens.numbers(elements, "the weight of element")?;
    skip_caption(&mut tokens);
    for (number, set) in (1..).zip(&mut sets) {
        for element in 0..elements {
            match tokens.word(format_args!("row {number} of the matrix is complete"))? {
                "0" => {}
                "1" => set.offers.push(Offer::plain(element)),
                other => return Err(tokens.error(format!("the matrix should hold 0 or 1, not {}", quoted(other)))),
            }
        }
    }
    tokens.end("the matrix")?;
    let elements = numbered(weights.into_iter().map(|weight| Element { weight, ..Element::default() }));
    Ok(Model { budget, sets: numbered(sets), elements, ..Model::default() })
}

/// `n capacity`, then `profit weight` on each line, and perhaps a line with a known solution.
pub fn knapsack(source: &Source) -> Result<Model> {
    let mut lines = source.lines().map(|line| Tokens::of_line(source, line));
    let mut header = lines.next().ok_or_else(|| source.error("there is no header"))?;
    let (count, budget) = (header.whole("the number of items")?, Some(header.number("the capacity")?));
    header.end("the number of items and the capacity")?;
    let mut items = Vec::new();
    for number in 1..=count {
        let mut line = lines
            .next()
            .ok_or_else(|| source.error_at_end(format!("the file ends before item {number} of {count}")))?;
        let profit = line.number(format_args!("the profit of item {number}"))?;
        items.push(item(profit, line.number(format_args!("the weight of item {number}"))?));
        line.end(format_args!("the profit and weight of item {number}"))?;
    }
    let mut rest = lines.peekable();
    let is_solution =
        |line: &Tokens| line.clone().count() == count && line.clone().all(|word| word == "0" || word == "1");
    if rest.next_if(is_solution).is_some() {
        source.note("ignored the last line, a known solution");
    }
    rest.try_for_each(|mut line| line.end(format_args!("the {count} items that the header announces")))?;
    Ok(Model { budget, sets: numbered(items), ..Model::default() })
}

/// Hifi and Michrafy: `n conflicts capacity`, the profits, the weights, then pairs counted from 1.
pub fn hifi(source: &Source) -> Result<Model> {
    let mut tokens = Tokens::of_file(source);
    let (count, pairs) = (tokens.whole("the number of items")?, tokens.whole("the number of conflicts")?);
    let budget = Some(tokens.number("the capacity")?);
    let (profits, weights) =
        (tokens.numbers(count, "the profit of item")?, tokens.numbers(count, "the weight of item")?);
    let sets = numbered(profits.into_iter().zip(weights).map(|(profit, weight)| item(profit, weight)));
    let mut model = Model { budget, sets, ..Model::default() };
    for number in 1..=pairs {
        let mut end = || tokens.index(count, format_args!("an item of conflict {number} of {pairs}"));
        let pair = [end()?, end()?];
        add_conflict(&mut model, pair, &tokens)?;
    }
    tokens.end(format_args!("the {pairs} conflicts that the header announces"))?;
    Ok(model)
}

/// AMPL data: `param n`, `param c`, `param : V : p w` with `id profit weight` rows, and `set E` with pairs of ids.
pub fn ampl(source: &Source) -> Result<Model> {
    let mut tokens = Tokens::of_file(source);
    let (mut model, mut count) = (Model::default(), None);
    // Published files sometimes lack a semicolon, so the next statement ends one too.
    let goes_on = |tokens: &mut Tokens| {
        while tokens.peek().is_some_and(|word| word.starts_with('#')) {
            tokens.skip_line();
        }
        tokens.peek().is_some_and(|word| ![";", "param", "set", "data", "end"].contains(&word))
    };
    let mut closed = true;
    loop {
        goes_on(&mut tokens);
        let Some(keyword) = tokens.next() else { break };
        closed = [";", "data", "end"].contains(&keyword);
        if closed {
            continue;
        }
        match (keyword, tokens.word("a name")?) {
            ("param", "n") if count.is_none() => count = Some(tokens.whole("the number of items")?),
            ("param", "c") if model.budget.is_none() => model.budget = Some(tokens.number("the capacity")?),
            ("param", "V") => {
                let profit_first = match [tokens.word("\"p\"")?, tokens.word("\"w\"")?] {
                    ["p", "w"] => true,
                    ["w", "p"] => false,
                    _ => return Err(tokens.error("the columns of V should be p and w")),
                };
                while goes_on(&mut tokens) {
                    let id = tokens.word("an item")?;
                    let mut number = || tokens.number(format_args!("a profit or weight of item {}", quoted(id)));
                    let (first, second) = (number()?, number()?);
                    let set = if profit_first { item(first, second) } else { item(second, first) };
                    if model.sets.insert(id.into(), set).is_some() {
                        return Err(tokens.error(format!("item {} is repeated", quoted(id))));
                    }
                }
            }
            ("set", "E") => {
                while goes_on(&mut tokens) {
                    let mut end = || {
                        let id = tokens.word("the second item of a conflict")?;
                        let unknown = || tokens.error(format!("a conflict names the unknown item {}", quoted(id)));
                        model.sets.get_index_of(id).ok_or_else(unknown)
                    };
                    let pair = [end()?, end()?];
                    add_conflict(&mut model, pair, &tokens)?;
                }
            }
            (keyword, name) => {
                return Err(
                    tokens.error(format!("unknown or repeated statement {}", quoted(&format!("{keyword} {name}"))))
                );
            }
        }
    }
    if !closed {
        source.note("the last statement has no \";\": check that the file is complete");
    }
    match count {
        _ if model.budget.is_none() => Err(source.error("\"param c\", the capacity, is missing")),
        Some(count) if count != model.sets.len() => {
            Err(source.error(format!("\"param n\" is {count}, but {} items are listed", model.sets.len())))
        }
        _ => Ok(model),
    }
}

fn add_conflict(model: &mut Model, pair: [usize; 2], tokens: &Tokens) -> Result<()> {
    if pair[0] == pair[1] {
        return Err(tokens.error(format!("a conflict names item {} twice", quoted(model.set_name(pair[0])))));
    }
    model.conflicts.push(pair);
    Ok(())
}
