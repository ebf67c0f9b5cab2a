//! A problem. Python changes one while it builds it, and after that only a copy.

use std::sync::Arc;

use anyhow::{Context, anyhow};
use maxcover::SetId;
use maxcover_io::answer::Assignment;
use maxcover_io::ask::{self, CurveQuestion, Monitor as _, Question, Search, WarmStart};
use maxcover_io::explain;
use maxcover_io::geo::Crs;
use maxcover_io::model::{self, Group, Limit, Named, Offer, Step};
use maxcover_io::number::{Decimal, RoundingMode};
use maxcover_io::read::{self, Format, Input, Network, Role, Scenario, Source, Sources};
use maxcover_io::rules::{self, Rules};
use maxcover_io::saved::{self, Finding};
use maxcover_io::scaled::Scaled;
use maxcover_io::write::problem;
use pyo3::prelude::*;

use crate::answer::{Answer, Curve};
use crate::arrays::{Array, Ids, Numbers, decimal};
use crate::error::Result;
use crate::flags::{self, Both, Flags};
use crate::monitor::Monitor;
use crate::preparation::Preparation;

#[pyclass(module = "maxcover._native")]
pub struct Model {
    pub model: model::Model,
    /// The user's own description of the map's coordinate system, which may say more than the model's name for it.
    pub system: Option<String>,
    /// Copies share it. One that has since gained conflicts is solved correctly, and gains nothing.
    preparation: Option<Arc<Preparation>>,
}

impl From<model::Model> for Model {
    fn from(model: model::Model) -> Self {
        Self { model, system: None, preparation: None }
    }
}

/// What a call found, its notes, and the exception that stopped it.
pub type Reply<T> = (T, Vec<String>, Option<PyErr>);

#[pymethods]
impl Model {
    /// Sets and elements of these names, with no offers yet.
    #[new]
    fn new(sets: Vec<String>, elements: Vec<String>) -> Self {
        Self::from(model::Model { sets: named(sets), elements: named(elements), ..Default::default() })
    }

    #[staticmethod]
    fn read(py: Python, flags: Flags) -> Result<(Self, Vec<String>)> {
        py.detach(|| {
            let input: Input = flags::parse(flags)?;
            let files = input.open()?;
            Ok((Self::from(input.read(&files)?.0), files.take_notes()))
        })
    }

    #[staticmethod]
    fn from_json(name: &str, text: &str) -> Result<Self> {
        let input = Input { format: Some(Format::Json), ..Input::default() };
        Ok(Self::from(input.read(&Sources::new(Source::from_text(name, text)?))?.0))
    }

    pub fn copy(&self) -> Self {
        Self { model: self.model.clone(), system: self.system.clone(), preparation: self.preparation.clone() }
    }

    /// For `pickle`. Unlike problem JSON, the state has all that the model holds, such as a table's distances.
    fn __getstate__(&self, py: Python) -> Result<String> {
        Ok(py.detach(|| serde_json::to_string(&(&self.model, &self.system, self.preparation.is_some())))?)
    }

    fn __getnewargs__(&self) -> (Vec<String>, Vec<String>) {
        (Vec::new(), Vec::new())
    }

    fn __setstate__(&mut self, py: Python, state: &str) -> Result<()> {
        let cause = "this pickle is from another release of maxcover; keep problems and results with to_json()";
        let (model, system, is_prepared) = py.detach(|| serde_json::from_str(state)).context(cause)?;
        *self = Self { model, system, preparation: None };
        if is_prepared { self.prepare(py) } else { Ok(()) }
    }

    fn prepare(&mut self, py: Python) -> Result<()> {
        self.preparation = Some(Arc::new(py.detach(|| Preparation::of(&self.model))?));
        Ok(())
    }

    fn json(&self) -> String {
        problem::json(&self.model)
    }

    fn set_names(&self) -> Vec<&String> {
        self.model.sets.keys().collect()
    }

    fn element_names(&self) -> Vec<&String> {
        self.model.elements.keys().collect()
    }

    fn named_groups(&self) -> Vec<(&String, &Vec<usize>)> {
        self.model.groups.iter().filter_map(|group| Some((group.name.as_ref()?, &group.sets))).collect()
    }

    fn offer_count(&self) -> usize {
        self.model.sets.values().map(|set| set.offers.len()).sum()
    }

    fn is_placed(&self) -> bool {
        self.model.is_placed()
    }

    /// The map's coordinate system, as pyproj takes it.
    fn crs(&self) -> Option<&str> {
        let map = &self.model.map;
        let named = map.crs.as_ref().filter(|crs| !crs.is_local()).map(Crs::name);
        self.system.as_deref().or(named).or(map.geographic.then_some("EPSG:4326"))
    }

    /// The total impact with no sensor, if it is a problem of impacts.
    fn undetected(&self) -> Option<String> {
        self.model.impact.as_ref().map(|impact| impact.undetected.to_string())
    }

    /// An existing set stays free.
    fn set_costs(&mut self, costs: Numbers) {
        self.model
            .sets
            .values_mut()
            .zip(costs.0)
            .filter(|(set, _)| !set.existing)
            .for_each(|(set, cost)| set.cost = cost);
    }

    fn set_own_weights(&mut self, weights: Numbers) {
        self.model.sets.values_mut().zip(weights.0).for_each(|(set, weight)| set.weight = weight);
    }

    fn set_weights(&mut self, weights: Numbers) -> Result<()> {
        if self.model.impact.is_some() || self.model.offers().any(|offer| offer.terms.is_some()) {
            Err(anyhow!("--weights cannot replace the weights of offers; build the problem again"))?;
        }
        if self.model.has_returns() {
            Err(anyhow!("--weights cannot replace returns; build the problem again"))?;
        }
        self.model.elements.values_mut().zip(weights.0).for_each(|(element, weight)| element.weight = weight);
        Ok(())
    }

    fn set_needs(&mut self, needs: Numbers) {
        self.model.elements.values_mut().zip(needs.0).for_each(|(element, needs)| element.needs = Some(needs));
    }

    /// The steps of these elements, each as its units and the share of the element's weight that one earns.
    fn add_returns(&mut self, returns: Vec<(usize, Numbers, Numbers)>) -> Result<()> {
        let steps = |(element, units, shares): (usize, Numbers, Numbers)| {
            (element, units.0.into_iter().zip(shares.0).map(|(units, weight)| Step { units, weight }).collect())
        };
        let returns: Vec<(usize, Vec<Step>)> = returns.into_iter().map(steps).collect();
        Ok(rules::add_returns(&mut self.model, returns.iter().map(|(element, steps)| (*element, &steps[..])))?)
    }

    /// An offer for each pair of a set and an element, with whichever numbers are given.
    #[pyo3(signature = (sets, elements, *, distances = None, values = None, amounts = None, probabilities = None))]
    fn add_offers(
        &mut self,
        sets: Ids,
        elements: Ids,
        distances: Option<Numbers>,
        values: Option<Numbers>,
        amounts: Option<Numbers>,
        probabilities: Option<Numbers>,
    ) {
        let [mut distances, mut values, mut amounts, mut probabilities] = [distances, values, amounts, probabilities]
            .map(|numbers| numbers.into_iter().flat_map(|numbers| numbers.0));
        for (set, element) in sets.0.into_iter().zip(elements.0) {
            let set = &mut self.model.sets[set];
            let graded = |value| Offer::with_terms(element, value, Decimal::default());
            set.offers.push(values.next().map_or(Offer::plain(element), graded));
            set.distances.extend(distances.next().map(|distance| (element, distance)));
            set.amounts.extend(amounts.next());
            set.probabilities.extend(probabilities.next());
        }
    }

    fn fade(&mut self, falloff: f64, radius: &str) -> Result<()> {
        let falloff = Role::Falloff.check(falloff).map_err(|rule| anyhow!("--falloff {rule}"))?;
        read::fade(&mut self.model, falloff, &decimal(radius)?);
        Ok(())
    }

    /// Takes the offers' distances as impacts, and drops those that are worse than no detection. Returns any note.
    fn weigh_impacts(&mut self, undetected: Numbers, probabilities: Option<Numbers>) -> Result<Option<String>> {
        for set in self.model.sets.values_mut() {
            set.distances.retain(|(scenario, impact)| *impact <= undetected.0[*scenario]);
        }
        let mut probabilities = probabilities.into_iter().flat_map(|numbers| numbers.0);
        let scenario = |undetected| Scenario { undetected, probability: probabilities.next() };
        Ok(read::weigh_impacts(&mut self.model, &undetected.0.into_iter().map(scenario).collect::<Vec<_>>())?)
    }

    /// Each link runs one way, from its first end.
    fn survey_network(&mut self, py: Python, ends: Ids, lengths: Numbers, radius: &str) -> Result<()> {
        let (mut network, radius) = (Network::default(), decimal(radius)?);
        ends.pairs().zip(lengths.0).for_each(|([from, to], length)| network.link(from, to, length));
        Ok(py.detach(|| network.survey(&mut self.model, &radius))?)
    }

    fn mark(&mut self, existing: Ids, required: Ids, forbidden: Ids, must_cover: Ids) {
        existing.0.into_iter().for_each(|set| self.model.sets[set].install());
        required.0.into_iter().for_each(|set| self.model.sets[set].required = true);
        forbidden.0.into_iter().for_each(|set| self.model.sets[set].forbidden = true);
        must_cover.0.into_iter().for_each(|element| self.model.elements[element].required = true);
    }

    fn add_conflicts(&mut self, ends: Ids) {
        self.model.conflicts.extend(ends.pairs());
    }

    fn add_group(&mut self, sets: Ids, min: u32, max: Option<u32>) {
        self.model.groups.push(Group { name: None, sets: sets.0, min, max });
    }

    fn add_limit(
        &mut self,
        name: Option<String>,
        sets: Ids,
        amounts: Numbers,
        min: Option<&str>,
        max: Option<&str>,
    ) -> Result<()> {
        let (min, max) = (min.map(decimal).transpose()?, max.map(decimal).transpose()?);
        let amounts = sets.0.into_iter().zip(amounts.0).filter(|(_, amount)| !amount.is_zero()).collect();
        self.model.limits.push(Limit { name, amounts, min, max });
        Ok(())
    }

    fn apply(&mut self, flags: Flags) -> Result<()> {
        Ok(flags::parse::<Rules>(flags)?.apply(&mut self.model)?)
    }

    fn solve(
        this: Bound<Self>,
        flags: Flags,
        hint: Ids,
        prices: Vec<u32>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Reply<Answer>> {
        let Both::<Question, Search> { first: question, second: search } = flags::parse(flags)?;
        let (answer, notes, raised) = call(&this, progress, |this, monitor| {
            let warm = this.warm_start(&search, hint, prices, monitor)?;
            question.answer(&this.model, &search, &warm, None, monitor)
        })?;
        Ok((Answer { model: this.unbind(), finding: Finding::Solved(Box::new(answer)) }, notes, raised))
    }

    fn curve(
        this: Bound<Self>,
        flags: Flags,
        hint: Ids,
        prices: Vec<u32>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Reply<Curve>> {
        let Both::<CurveQuestion, Search> { first: question, second: search } = flags::parse(flags)?;
        let (curve, notes, raised) = call(&this, progress, |this, monitor| {
            let warm = this.warm_start(&search, hint, prices, monitor)?;
            question.answer(&this.model, &search, &warm, monitor)
        })?;
        Ok((Curve { model: this.unbind(), curve }, notes, raised))
    }

    /// The answer that was saved as this JSON, which messages call by `name`.
    fn restore(this: Bound<Self>, name: &str, json: &str) -> Result<Answer> {
        let finding = {
            let model = &this.borrow().model;
            this.py().detach(|| saved::restore(model, &Source::from_text(name, json)?))?
        };
        Ok(Answer { model: this.unbind(), finding })
    }

    /// The existing sets need not be listed.
    fn score(this: Bound<Self>, selected: Ids) -> Result<Reply<Answer>> {
        let (finding, notes, raised) = call(&this, None, |Self { model, .. }, monitor| {
            let mut selected: Vec<usize> = selected.0.into_iter().chain(model.existing()).collect();
            selected.sort_unstable();
            selected.dedup();
            let scaled = Scaled::rounding_costs(model, RoundingMode::Floor)?;
            ask::rounding_notes(&scaled).for_each(|note| monitor.note(note));
            let selection = ask::score(&scaled, &set_ids(Array(selected)), Assignment::Best, monitor)?;
            let fault = selection.broken.map(|rule| format!("the selection breaks {}", explain::describe(rule, model)));
            Ok(Finding::Scored(Box::new(selection), fault))
        })?;
        Ok((Answer { model: this.unbind(), finding }, notes, raised))
    }
}

impl Model {
    /// The flags name a file, or the caller gives the hint and prices: never both.
    pub fn warm_start(
        &self,
        search: &Search,
        hint: Ids,
        prices: Vec<u32>,
        monitor: &mut Monitor,
    ) -> anyhow::Result<WarmStart<'_>> {
        let mut warm: WarmStart = search.warm_start(&self.model, monitor)?;
        warm.hint.extend(set_ids(hint));
        warm.prices.extend(prices);
        warm.prepared = self.preparation.as_ref().map(|preparation| *preparation.borrow_dependent());
        Ok(warm)
    }
}

/// Calls the library while other Python threads run.
fn call<T: Send>(
    model: &Bound<Model>,
    progress: Option<Py<PyAny>>,
    ask: impl FnOnce(&Model, &mut Monitor) -> anyhow::Result<T> + Send,
) -> Result<Reply<T>> {
    let (py, model, mut monitor) = (model.py(), &*model.borrow(), Monitor::new(progress));
    monitor.notes.extend(rules::caveats(&model.model).map(String::from));
    let found = py.detach(|| ask(model, &mut monitor))?;
    Ok((found, monitor.notes, monitor.raised))
}

fn named<T: Default>(names: Vec<String>) -> Named<T> {
    names.into_iter().map(|name| (name, T::default())).collect()
}

fn set_ids(sets: Ids) -> Vec<SetId> {
    sets.0.into_iter().map(|set| SetId(set as u32)).collect()
}
