//! The order of a study's report.

use super::{answers, change, figures, findings, forecast, learning, title};
use crate::analysis::findings::keys;
use crate::compare::Answer;
use crate::report::comparison::words::weight;
use crate::report::finding::in_short;
use crate::report::page::Page;
use crate::report::words::{capitalised, count, counted, fixed, p_value, window};
use crate::study::findings::Subject;
use crate::study::{Contrast, FEWEST_ANIMALS, Measure, Member, Merged, PooledRules, Study};
use crate::synth::Family;

pub(super) fn build(merged: &Merged, name: &str) -> Page {
    let study = &merged.study;
    let members: Vec<&Member> = merged.members().collect();
    let sizes = [
        (study.n_recordings, "recording"),
        (study.n_animals, "animal"),
        (study.n_units, "unit"),
    ]
    .map(|(n, noun)| counted(n, noun));
    let mut page = Page::new(
        format!("Prediction and surprise across animals: {name}"),
        format!("{} from {}, with {}.", sizes[0], sizes[1], sizes[2]),
    );

    let failed = merged.recordings.len() - members.len();
    let failed = (failed > 0).then(|| {
        format!(
            "Recordings that failed, and are in no statistic: {failed} of {}.",
            merged.recordings.len()
        )
    });
    page.warnings(
        failed
            .into_iter()
            .chain(study.warnings.clone())
            .chain(super::groups::apart(study))
            .collect(),
    );
    answers::add(
        &mut page,
        study,
        &members,
        findings::all(study),
        |page, subject| match subject {
            Subject::Contrasts => {
                contrasts_table(page, &study.contrasts);
                page.figures(figures::contrasts(&study.contrasts));
            }
            Subject::Rules(rules) if !rules.animals.is_empty() => rules_table(page, rules),
            _ => {}
        },
    );
    page.fold("Recordings, with links to their reports", |page| {
page.paragraph("Each figure is the controlled r less its chance level. Click a column's name to sort, and an id for its report.");
recordings_table(page, merged);
standings_table(page, &members);
});
    page.fold("Pooled units, as in the paper", |page| {
        page.figures(figures::pooled(study, &members))
    });
    page.fold("Failures and exclusions", |page| {
        page.list(left_out(merged, &members))
    });
    page.fold("Methods", |page| {
page.methods(methods(merged).lines().map(|text| text.trim().to_string()).filter(|text| !text.is_empty()).collect());
page.paragraph("Each recording's report has the methods of its own analysis. Every setting is in study.json.");
});
    page.paragraph("Each answer rests on one value for each animal. Above chance need not mean useful, and “not found” is no proof of absence.");
    page
}

fn recordings_table(page: &mut Page, merged: &Merged) {
    let measures: Vec<Measure> = merged
        .study
        .effects
        .iter()
        .map(|effect| effect.measure)
        .collect();
    let names = ["Id", "Animal", "Group", "Status", "Units", "Packets"]
        .into_iter()
        .chain(measures.iter().map(|&own| title(own)));
    let header: Vec<&str> = names.chain(["Leading family", "Warnings"]).collect();
    let mut rows = Vec::new();
    for recording in &merged.recordings {
        let mut row = vec![
            recording.entry.id.clone(),
            recording.entry.animal.clone(),
            recording.entry.group.clone().unwrap_or_default(),
            recording.status().into(),
        ];
        if let Some(member) = recording.member() {
            row.extend(result_cells(member, &measures, &merged.study));
        }
        row.resize(header.len(), String::new());
        rows.push(row);
    }
    let filled: Vec<usize> = (0..header.len())
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    let links = merged.recordings.iter().map(|recording| {
        let member = recording.member()?;
        Some(format!("recordings/{}/report.html", member.id))
    });
    let rows = rows
        .iter()
        .map(|row| filled.iter().map(|&column| row[column].clone()).collect())
        .collect();
    page.linked_table(
        &filled
            .iter()
            .map(|&column| header[column])
            .collect::<Vec<_>>(),
        rows,
        links.collect(),
    );
}

/// The cells of a finished recording, from its number of units on.
fn result_cells(member: &Member, measures: &[Measure], study: &Study) -> Vec<String> {
    let summary = &member.summary;
    let n_packets = summary.packets.ok().map(|packets| count(packets.count));
    let mut cells = vec![
        count(summary.recording.n_units),
        n_packets.unwrap_or_default(),
    ];
    for &measure in measures {
        let is_excluded =
            (study.exclusions.iter()).any(|own| own.id == member.id && own.measure == measure);
        cells.push(match member.score(measure) {
            None => String::new(),
            Some(_) if is_excluded => "excluded".into(),
            Some(score) => fixed(score.effect(), 3),
        });
    }
    let family = member.comparison.as_ref().map(|comparison| {
        match (comparison.answer, comparison.families.first()) {
            _ if member.trusted_comparison().is_none() => "excluded",
            (Answer::Favoured, Some(best)) => best.name.name(),
            (Answer::NoneFits, _) => "none fits",
            _ => "undecided",
        }
    });
    cells.push(family.unwrap_or_default().into());
    cells.push(summary.warnings.len().to_string());
    cells
}

/// What each recording's own report says.
fn standings_table(page: &mut Page, members: &[&Member]) {
    let is_asked = |key: &&str| members.iter().any(|own| own.summary.finding(key).is_some());
    let keys: Vec<&str> = keys().filter(is_asked).collect();
    if keys.is_empty() {
        return;
    }
    let mut header = vec!["Id".to_string()];
    header.extend(keys.iter().map(|key| capitalised(&key.replace('_', " "))));
    let row = |member: &&Member| {
        let findings = keys.iter().map(|key| member.summary.finding(key));
        let cells = findings.map(|finding| finding.map_or("", |own| in_short(own.standing)));
        [member.id.as_str()]
            .into_iter()
            .chain(cells)
            .map(String::from)
            .collect()
    };
    page.paragraph("What each recording's own report says:");
    let header: Vec<&str> = header.iter().map(String::as_str).collect();
    page.table(&header, members.iter().map(row).collect());
}

fn contrasts_table(page: &mut Page, contrasts: &[Contrast]) {
    let row = |own: &Contrast| {
        let (estimate, [first, second]) = (own.test.estimate, own.animals.each_ref().map(Vec::len));
        vec![
            title(own.measure).into(),
            own.groups.join(" less "),
            if own.paired {
                format!("{first} paired")
            } else {
                format!("{first} and {second}")
            },
            own.n_animals_left_out.to_string(),
            estimate.map(|own| fixed(own.value, 3)).unwrap_or_default(),
            estimate
                .map(|own| own.ci.map(|end| fixed(end, 3)).join(" to "))
                .unwrap_or_default(),
            own.test.p_adjusted.map_or("not tested".into(), p_value),
        ]
    };
    page.table(
        &[
            "Measure",
            "Groups",
            "Animals",
            "Left out",
            "Difference",
            "95% CI",
            "Corrected p",
        ],
        contrasts.iter().map(row).collect(),
    );
}

fn rules_table(page: &mut Page, rules: &PooledRules) {
    page.paragraph(
        "Each family's weight, as the mean over an animal's recordings that some rule fits.",
    );
    let mut families: Vec<Family> = rules.families.iter().map(|family| family.name).collect();
    families.sort();
    let rows = rules.animals.iter().map(|own| {
        let weights = families
            .iter()
            .flat_map(|&name| own.families.iter().find(|own| own.name == name));
        [own.animal.clone()]
            .into_iter()
            .chain(weights.map(|own| weight(own.weight)))
            .collect()
    });
    page.table(
        &["Animal"]
            .into_iter()
            .chain(families.iter().map(|own| own.name()))
            .collect::<Vec<_>>(),
        rows.collect(),
    );
}

fn left_out(merged: &Merged, members: &[&Member]) -> Vec<String> {
    let failures = merged
        .failures
        .iter()
        .map(|failure| format!("{} failed: {}.", failure.id, failure.error));
    let exclusions = (merged.study.exclusions.iter()).map(|own| {
        format!(
            "{} leaves out {}, since {}.",
            title(own.measure),
            own.id,
            own.reason
        )
    });
    let absent = Measure::ALL.into_iter().filter_map(|measure| {
        let n = members
            .iter()
            .filter(|member| member.score(measure).is_none())
            .count();
        // These two stand in for prediction, and are not missed where it ran.
        let is_expected =
            n < members.len() || !matches!(measure, Measure::SingleTrial | Measure::SinglePacket);
        (n > 0 && is_expected).then(|| {
            format!(
                "{} did not apply to {}; their reports say why.",
                title(measure),
                counted(n, "recording")
            )
        })
    });
    let entries: Vec<String> = failures.chain(exclusions).chain(absent).collect();
    if entries.is_empty() {
        vec!["None.".into()]
    } else {
        entries
    }
}

fn methods(
    Merged {
        study, settings, ..
    }: &Merged,
) -> String {
    let contrasts = match study.contrasts.is_empty() {
        true => "",
        false => {
            " Groups were compared on the animals' means, by a paired t-test where the same animals were in both and by \
                  Welch's test otherwise, with Holm's correction over all contrasts."
        }
    };
    let windows = if settings.auto {
        "windows fitted to each recording, blind to stimuli and trial order".into()
    } else {
        let [early, late, packet] =
            [settings.early, settings.late, settings.packet_early].map(window);
        format!("early window {early}, late window {late}, packet model {packet}")
    };
    let forecast = if study.forecast.is_empty() {
        ""
    } else {
        forecast::METHODS
    };
    let change = study.change.as_ref().map_or("", |_| change::METHODS);
    let learning = if study.learning.is_empty() {
        ""
    } else {
        learning::METHODS
    };
    format!(
        "{} from {} ({}) were analysed with spikecast {}, following Luczak, McNaughton & Kubo (2022) with added controls \
         ({windows}). In each recording, an effect was the controlled correlation less \
         its chance level. Effects were averaged within each animal, weighted by the number of units, and the animals' \
         means were tested against zero by a two-sided t-test, with Holm's correction over the measures. No conclusion \
         was drawn from fewer than {FEWEST_ANIMALS} animals.{contrasts}\n{forecast}\n{change}\n{learning}\nResults that rested on windows that missed the response, blocked stimuli, packets no \
         more frequent than chance, too few units or a design that allowed no test were excluded (n = {}). The significance level was {}.",
        counted(study.n_recordings, "recording"),
        counted(study.n_animals, "animal"),
        counted(study.n_units, "unit"),
        env!("CARGO_PKG_VERSION"),
        study.exclusions.len(),
        study.alpha
    )
}
