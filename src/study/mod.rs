//! Running a [`Request`]. The command, `merge` and the Python package all ask through this one place.

mod calculation;
mod doubts;
mod forecast;

use std::ops::ControlFlow::{self, Break};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use num_bigint::BigUint;

use self::calculation::Prepared;
use self::forecast::{Forecast, Pace, Work};
use crate::calculate::Obstacle;
use crate::error::Error;
use crate::expression::Expression;
use crate::family::Family;
use crate::invariant::sets::chromatic::CHROMATIC;
use crate::invariant::whole_tree::function::Function;
use crate::method::{Choice, Method};
use crate::question::answer::extremes::ExtremesRow;
use crate::question::answer::leaders::Wanted;
use crate::question::answer::matches::Found;
use crate::question::answer::standings::ExtremesQuery;
use crate::question::calculated::search::Listing;
use crate::question::collisions::{CollisionSearch, Collisions};
use crate::question::error::QuestionError;
use crate::question::{ConditionWatch, Questions};
use crate::request::{Ask, ExtremesOptions, FunctionId, Request, Selection, Style};
use crate::save::{Pieces, SaveFile};
use crate::selection::Trees;
use crate::tree::Tree;
use crate::value::Value;

/// A request whose expressions have been checked, with the file that keeps its work, if any.
pub struct Study {
    /// For collisions, the places of the values to compare, if not the request's.
    pub places: Option<Range<BigUint>>,
    request: Request,
    /// The conditions of `--where`, and then that of `find`.
    conditions: Vec<Expression>,
    /// The expressions whose values are wanted.
    outputs: Vec<Expression>,
    /// The expressions that `extremes` shows with its trees.
    shown: Vec<Expression>,
    has_chromatic: bool,
    /// Watches the conditions of `--where`, if there are any.
    watch: Option<Arc<ConditionWatch>>,
    file: Option<SaveFile>,
    /// False if the functions are only names, as when files are merged.
    can_evaluate: bool,
    /// The first order's family, until its stage starts. It may have been counted already.
    first_family: Option<Family>,
    /// How many more matches a search wants, or `u64::MAX` for all.
    matches_wanted: u64,
    /// Whether the user has been told that the run will be long.
    has_warned: Arc<AtomicBool>,
}

/// What the caller can change about a run without changing its answer.
#[derive(Default)]
pub struct Controls {
    /// Whether to calculate or to enumerate.
    pub method: Method,
    /// Ends the run with [`QuestionError::Stopped`] once it is set.
    pub stop: Arc<AtomicBool>,
    /// Gets numbers of trees as they are done.
    pub on_progress: Option<Box<dyn Fn(u64) + Send + Sync>>,
    /// Gets the share of a calculation that is done, and then that of its list of matches.
    pub on_share: Option<Box<dyn Fn(f64) + Send + Sync>>,
    /// As for [`Trees::cache_order`].
    pub cache_order: Option<usize>,
    /// The bytes for a calculation's tables, or as for [`CollisionSearch::memory`].
    pub memory: Option<u64>,
    /// Set if other processes do the enumeration.
    pub pieces: Option<Pieces>,
}

impl Controls {
    fn report_share(&self, share: f64) {
        self.on_share.iter().for_each(|report| report(share));
    }
}

/// The answer for one order.
pub enum Answer {
    /// The number of trees that were formed, or that meet a condition.
    Count(BigUint),
    /// The number of matches that were shown.
    Shown(u64),
    /// Each combination of values, ascending, with its number of trees.
    Tally(Box<dyn Iterator<Item = (Vec<Value>, BigUint)>>),
    /// The extremes of each group, ascending.
    Extremes(Vec<ExtremesRow>),
    /// The counts, and if they are listed, each tree that shares its value after the number of its class.
    Collisions(Collisions, Option<Members>),
}

type Members = Box<dyn Iterator<Item = Result<(u64, Tree), Error>>>;

/// The work for one order, before it starts.
pub struct Stage {
    /// The trees that will be gone through.
    pub trees: Trees,
    /// The share of the work that earlier runs did, from 0 to 1.
    pub done_earlier: f64,
    choice: Choice<Prepared>,
}

/// The code of each function of merged files.
fn no_tree_is_left(_: &[i32]) -> Value {
    unreachable!("merged files are finished")
}

impl Study {
    /// Checks a request, whose expressions may use `functions`. `like` is the family of its first order.
    pub fn new(
        mut request: Request,
        like: Family,
        mut functions: Vec<(Function, FunctionId)>,
    ) -> Result<Self, QuestionError> {
        tiny_sort::stable::sort_by(&mut functions, |left, right| left.1.name.cmp(&right.1.name));
        let (functions, ids): (Vec<_>, _) = functions.into_iter().unzip();
        request.question.functions = ids;
        let question = &request.question;
        assert!(
            question.family(*question.orders().start()).is_ok_and(|it| it == like),
            "the family is another"
        );

        // A rule has the most cases at the last order, which must not be refused after hours of work.
        let parse = |text: &String| {
            let expression = Expression::with_functions(text, like.kind(), &functions)?;
            expression.check_order(*question.orders().end()).map(|()| expression)
        };
        let number = |text: &String| parse(text).and_then(|it| it.check_number().map(|()| it));
        let mut conditions =
            question.conditions.iter().map(number).collect::<Result<Vec<_>, _>>()?;
        let is_chromatic = |text: &String| text.trim() == CHROMATIC.0;
        let (mut has_chromatic, mut shown) = (false, Vec::new());
        let outputs: Vec<_> = match &question.ask {
            Ask::Count => Vec::new(),
            Ask::Find { condition, show, .. } => {
                conditions.push(number(condition)?);
                show.iter().map(parse).collect()
            }
            Ask::Tally { expressions } => expressions.iter().map(parse).collect(),
            Ask::Extremes { expression, per, options } => {
                shown = options.show.iter().map(parse).collect::<Result<_, _>>()?;
                [number(expression)].into_iter().chain(per.iter().map(parse)).collect()
            }
            Ask::Collisions { expressions, .. } => {
                has_chromatic = expressions.iter().any(is_chromatic);
                expressions.iter().filter(|text| !is_chromatic(text)).map(parse).collect()
            }
        };
        Ok(Self {
            places: None,
            conditions,
            outputs: outputs.into_iter().collect::<Result<_, _>>()?,
            shown,
            has_chromatic,
            watch: ConditionWatch::new(question.conditions.len()),
            file: None,
            can_evaluate: true,
            first_family: Some(like),
            matches_wanted: question.first().unwrap_or(u64::MAX),
            has_warned: Arc::default(),
            request,
        })
    }

    /// The study that some saved files are the finished parts of. It needs none of their functions.
    pub fn merged(paths: &[PathBuf]) -> Result<Self, QuestionError> {
        let (request, file) = SaveFile::merge(paths)?;
        let name_only = |id: &FunctionId| {
            let function = match id.sequence {
                true => Function::of_sequences(&id.name, no_tree_is_left),
                false => Function::of_values(&id.name, id.real, no_tree_is_left),
            };
            (function, id.clone())
        };
        let (question, functions) =
            (&request.question, Vec::from_iter(request.question.functions.iter().map(name_only)));
        let like = question
            .family(*question.orders().start())
            .expect("reading a file checks its families");
        let can_evaluate = functions.is_empty();
        let study = Self { file: Some(file), can_evaluate, ..Self::new(request, like, functions)? };
        study.warn_of_early_releases();
        Ok(study)
    }

    /// Goes on from a file and saves there, or makes the file. No other run can use it until this is dropped.
    pub fn save_in(&mut self, path: &Path) -> Result<(), QuestionError> {
        // A family that cannot be counted cannot be resumed, so it gets no file.
        self.first_family.iter().try_for_each(|family| self.selected(family)?.count().map(drop))?;
        self.file = Some(SaveFile::open(path, self.request.clone())?);
        self.warn_of_early_releases();
        Ok(())
    }

    /// The request, with its functions' identities filled in.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// How the answer is to be printed.
    pub fn style(&mut self) -> &mut Style {
        &mut self.request.output
    }

    /// The expressions whose values are wanted, in the request's order.
    pub fn outputs(&self) -> &[Expression] {
        &self.outputs
    }

    /// Whether a search has all the matches that it wants, so that later orders are not needed.
    pub fn is_satisfied(&self) -> bool {
        self.matches_wanted == 0
    }

    /// Whether the answers so far show that no tree meets the conditions of `--where`.
    pub fn no_tree_meets_where(&self) -> bool {
        self.request.question.first() != Some(0)
            && self.watch.as_ref().is_some_and(|it| !it.is_met())
    }

    /// The family of one of the request's orders, with nothing counted yet.
    pub fn family(&self, order: usize) -> Family {
        self.request.question.family(order).expect("the request's families have been checked")
    }

    /// The request's selection, without a shard that is one of the values.
    fn selection_of_trees(&self) -> Selection {
        match self.request.question.ask {
            Ask::Collisions { .. } => Selection { shard: None, ..self.request.selection.clone() },
            _ => self.request.selection.clone(),
        }
    }

    fn selected(&self, family: &Family) -> Result<Trees, Error> {
        self.selection_of_trees().trees(family)
    }

    /// Prepares one of the request's orders. They must be answered in turn.
    pub fn stage(&mut self, order: usize) -> Result<Stage, Error> {
        let family = self
            .first_family
            .take()
            .filter(|it| it.order() == order)
            .unwrap_or_else(|| self.family(order));
        Ok(Stage {
            trees: self.selected(&family)?,
            done_earlier: self.file.as_ref().map_or(0.0, |file| file.done(order)),
            choice: Choice::Enumerate(None),
        })
    }

    fn questions(&self, trees: &Trees, controls: &Controls) -> Questions {
        let questions = trees.ask().saved_in(self.file.as_ref(), self.can_evaluate);
        let questions = questions.joined_from(controls.pieces.clone()).until(controls.stop.clone());
        self.conditions.iter().fold(questions, Questions::only)
    }

    fn extremes_query(&self, options: &ExtremesOptions) -> ExtremesQuery<'_> {
        let wanted = Wanted { places: options.places(), all_trees: options.all };
        ExtremesQuery { expressions: &self.outputs, wanted, shown: &self.shown }
    }

    /// A stage's answer, which is enumerated unless it has been [calculated](Self::calculate). A search shows
    /// `on_match` its trees as it goes. It works on the current rayon pool.
    pub fn answer(
        &mut self,
        stage: Stage,
        mut controls: Controls,
        on_match: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<Answer, QuestionError> {
        let mut trees =
            controls.cache_order.into_iter().try_fold(stage.trees, Trees::cache_order)?;
        let mut listing = None;
        match stage.choice {
            Choice::Calculated(Prepared::Answer(answer)) => return Ok(answer),
            Choice::Calculated(Prepared::Matches(matches)) => listing = Some(matches),
            Choice::Calculated(Prepared::Saved) => {}
            Choice::Enumerate(obstacle) => {
                let forecast = self.forecast((&trees, stage.done_earlier), &controls, obstacle);
                let on_progress = controls.on_progress.take();
                trees = trees.on_progress(move |trees| {
                    on_progress.iter().for_each(|report| report(trees));
                    forecast(trees);
                });
            }
        }
        let questions = self.questions(&trees, &controls);
        let watched = questions.clone().watched_by(self.watch.clone());
        Ok(match &self.request.question.ask {
            Ask::Count if self.conditions.is_empty() => {
                Answer::Count(watched.count_by_forming()?.into())
            }
            Ask::Count | Ask::Find { count: true, .. } => Answer::Count(watched.count()?.into()),
            Ask::Find { .. } => {
                let shown = self.search(&watched, listing.as_deref(), &controls, on_match)?;
                self.matches_wanted -= if self.matches_wanted < u64::MAX { shown } else { 0 };
                Answer::Shown(shown)
            }
            Ask::Tally { .. } => {
                let rows = watched.tally(&self.outputs)?;
                Answer::Tally(Box::new(rows.map(|(values, trees)| (values, trees.into()))))
            }
            Ask::Extremes { options, .. } => {
                Answer::Extremes(watched.extreme_rows(self.extremes_query(options))?)
            }
            Ask::Collisions { list, .. } => self.collisions(&questions, *list, controls.memory)?,
        })
    }

    /// Gets the numbers of trees as they are enumerated, and warns if the run will be long. `done` is the
    /// share that earlier runs did.
    fn forecast(
        &self,
        (trees, done): (&Trees, f64),
        controls: &Controls,
        obstacle: Option<Obstacle>,
    ) -> impl Fn(u64) + Send + Sync + use<> {
        /// Each order has over twice the trees of the one before, so this many hold nearly all.
        const LAST_ORDERS: usize = 4;
        let is_lasting =
            obstacle.as_ref().map_or(controls.method == Method::Enumerate, Obstacle::is_lasting);
        let later = (trees.order() + 1..=*self.request.question.orders().end()).rev();
        let later = later.take(if is_lasting { LAST_ORDERS } else { 0 });
        let work = Work {
            current: (trees.clone(), 1.0 - done),
            later: later.map(|order| self.family(order)).collect(),
            selection: self.selection_of_trees(),
        };
        let about = if self.matches_wanted < u64::MAX { "up to" } else { "about" };
        let reason = obstacle.map(|it| format!(", and the answer cannot be calculated: {it}"));
        let reason = reason.unwrap_or_default();
        let pace = if controls.pieces.is_some() { Pace::Remote } else { Pace::Steady };
        Forecast::new(&self.has_warned, pace).of_enumeration(work, move |time| {
            format!("enumerating will take {about} {time}{reason}")
        })
    }

    fn collisions(
        &self,
        questions: &Questions,
        list: bool,
        memory: Option<u64>,
    ) -> Result<Answer, QuestionError> {
        let shard = &self.request.selection.shard;
        let search = shard.iter().fold(questions.collisions(&self.outputs), CollisionSearch::shard);
        let search = self.places.iter().cloned().fold(search, CollisionSearch::within);
        let search = memory.into_iter().fold(search, CollisionSearch::memory);
        let search = if self.has_chromatic { search.chromatic_symmetric() } else { search };
        let (counts, members) = match list {
            true => search.list().map(|(counts, it)| (counts, Some(Box::new(it) as Members)))?,
            false => (search.count()?, None),
        };
        // A shard of the values may be empty although some trees meet the conditions.
        self.watch.iter().for_each(|watch| watch.note(counts.trees > 0 || shard.is_some()));
        Ok(Answer::Collisions(counts, members))
    }

    /// Shows the matches until enough have been, and returns how many that was.
    fn search(
        &self,
        questions: &Questions,
        listing: Option<&Listing>,
        controls: &Controls,
        on_match: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<u64, QuestionError> {
        let mut shown = 0;
        let mut visit = |found: Found| {
            shown += 1;
            let wants_more = shown < self.matches_wanted;
            let flow = on_match(Found { more_at_hand: found.more_at_hand && wants_more, ..found });
            if wants_more { flow } else { Break(()) }
        };
        match listing {
            _ if self.is_satisfied() => {}
            Some(listing) => self.list((questions, listing), controls, &mut visit)?,
            None => _ = questions.find(&self.outputs, visit)?,
        }
        Ok(shown)
    }
}
