//! The part of a study that tries to calculate one order's answer.

use std::ops::ControlFlow;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::forecast::{Forecast, Pace};
use super::{Answer, Controls, Stage, Study};
use crate::calculate::Obstacle;
use crate::method::{Choice, Method, Probe, choose};
use crate::question::Questions;
use crate::question::answer::matches::Found;
use crate::question::calculated::search::Listing;
use crate::question::calculated::{Attempt, CalculationProgress, Failure};
use crate::question::error::QuestionError;
use crate::request::Ask;

/// What a calculation leaves for [`Study::answer`].
pub(super) enum Prepared {
    Answer(Answer),
    Matches(Box<Listing>),
    /// The saved file has the answer, and it is read as an enumerated one is.
    Saved,
}

impl Study {
    /// Chooses a stage's method, and returns whether that is calculation, which is then done. It works on the
    /// current rayon pool.
    pub fn calculate(&self, stage: &mut Stage, controls: &Controls) -> Result<bool, QuestionError> {
        let questions = self.questions(&stage.trees, controls).watched_by(self.watch.clone());
        let saved = (&self.request, self.file.as_ref());
        stage.choice = choose(controls.method, saved, &questions, &mut |most_steps| {
            self.prepare(&questions, most_steps, controls)
        })?;
        Ok(matches!(stage.choice, Choice::Calculated(_)))
    }

    fn prepare(
        &self,
        questions: &Questions,
        most_steps: fn(&BigUint) -> u64,
        controls: &Controls,
    ) -> Result<Prepared, Failure> {
        let (ask, family) = (&self.request.question.ask, questions.family());
        let is_search = matches!(ask, Ask::Find { count: false, .. });
        let mut probe = (is_search && controls.method == Method::Either)
            .then(|| Probe::new(questions, self.matches_wanted, self.outputs.len()));
        let mut forecasts = [(); 2].map(|()| None);
        let mut observer = |CalculationProgress { share, steps, end }| {
            controls.report_share(end.map_or(share, |end| (end as f64 + share) / 2.0));
            let forecast = forecasts[end.unwrap_or(0)]
                .get_or_insert_with(|| Forecast::new(&self.has_warned, Pace::Slowing));
            forecast.note(share, &mut || Some(1.0), &|time| match end {
                Some(0) => {
                    format!("calculating the least may take {time} or more: --max leaves it out")
                }
                Some(_) => {
                    format!("calculating the greatest may take {time} or more: --min leaves it out")
                }
                None => format!("calculating may take {time} or more"),
            });
            probe.as_mut().map_or(Ok(()), |probe| probe.keep_up(steps))
        };
        let attempt =
            &mut Attempt { most_steps, memory: controls.memory, observer: Some(&mut observer) };
        let is_saved = self.file.as_ref().is_some_and(|file| file.is_calculated(family.order()));
        Ok(match ask {
            Ask::Count | Ask::Find { count: true, .. } => {
                let rows = questions.calculate_tally(&[], attempt)?;
                Prepared::Answer(Answer::Count(rows.map(|(_, trees)| trees).sum()))
            }
            Ask::Tally { .. } => {
                let rows = questions.calculate_tally(&self.outputs, attempt)?;
                Prepared::Answer(Answer::Tally(Box::new(rows)))
            }
            _ if is_saved => Prepared::Saved,
            Ask::Extremes { options, .. } => {
                let rows = questions.calculate_extremes(self.extremes_query(options), attempt)?;
                Prepared::Answer(Answer::Extremes(rows))
            }
            Ask::Find { .. } => {
                let (listing, trees) = (questions.calculate_matches(attempt)?, family.total()?);
                probe.iter_mut().try_for_each(|it| it.check_listing(&listing.matches, &trees))?;
                Prepared::Matches(listing.into())
            }
            Ask::Collisions { .. } => return Err(Obstacle::Command.into()),
        })
    }

    /// Shows `visit` a calculated search's matches.
    pub(super) fn list(
        &self,
        (questions, listing): (&Questions, &Listing),
        controls: &Controls,
        visit: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        let wanted = Some(self.matches_wanted).filter(|&it| it < u64::MAX).map(|it| it as f64);
        let total = listing.matches.to_f64().into_iter().chain(wanted).fold(f64::MAX, f64::min);
        let mut forecast = Forecast::new(&self.has_warned, Pace::Steady);
        questions.list(listing, &self.outputs, visit, &mut |listed| {
            controls.report_share(listed as f64 / total);
            let words =
                |time: &str| format!("listing the {total:.1e} matches will take about {time}");
            forecast.note(listed as f64, &mut || Some(total), &words);
        })
    }
}
