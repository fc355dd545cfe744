// A subject's page: the timeline, how each endpoint was derived, and the records.

const RECORD_HEADINGS = ["Date", "Day", "Value", "Status", "Rule", "Source record", "Also"];
const DAYS_OF_HISTORY = 56;

pages.profile = async () => {
  addEventListener("hashchange", showProfile);
  await showProfile();
};

async function showProfile() {
  const [subject, page] = [asked("subject"), document.getElementById("profile")];
  const study = await load("review/study.js");
  const position = study?.subjects.indexOf(subject) ?? -1;
  const file = position >= 0 && (await load(`review/subjects/${Math.floor(position / study.subjects_per_file)}.js`));
  if (!file) {
    const remedy = ` Only a run of all outputs makes profiles. Meanwhile, see: sapflow explain RUN --subject ${subject}`;
    page.replaceChildren(element("p", {}, `This run has no profile of the subject "${subject}".`, position >= 0 && remedy));
    return;
  }
  const profile = file.profiles[position % study.subjects_per_file];
  const derivations = Object.entries(profile.endpoints).map(([name, found]) => derivation(name, found, study, subject));
  document.title = `Subject ${subject}`;
  page.replaceChildren(element("div", {},
    element("h1", {}, `Subject ${subject}`),
    element("div", {}, `Populations: ${profile.populations.map((name) => study.populations[name].label).join("; ") || "none"}`),
    profile.findings.length > 0 && [element("h2", {}, "Findings"), table(["Severity", "Check", "Finding", "Where"], profile.findings)],
    element("h2", {}, "Timeline"),
    timeline(profile),
    derivations.length > 0 && [element("h2", {}, "Derivations"), derivations],
    element("h2", {}, "Records"),
    Object.entries(profile.records).sort(([a], [b]) => (b === "adsl") - (a === "adsl"))
      .map(([name, rows]) => records(name, rows, file.columns[name], study.datasets[name])),
    file.too_large.map((name) => note(`${name.toUpperCase()} is too large for this site. See adam/${name}.xpt.`))));
  const wanted = derivations.find((node) => node.dataset.endpoint === asked("endpoint"));
  if (wanted) {
    wanted.open = true;
    wanted.addEventListener("toggle", () => wanted.scrollIntoView({ block: "start" }), { once: true });
  } else scrollTo(0, 0);
}

function timeline({ timeline: events, origin }) {
  if (!events.length) return note("Nothing is dated.");
  const headings = ["Date", "Day", "Source", "What", "Value", "Note"];
  return [
    chart(events.filter(([date]) => date), origin),
    details(`All ${events.length} entries`, () => table(headings, events, (event) => (isSetAside(event) ? "not-counted" : ""))),
  ];
}

function isSetAside([, , , , , remark]) {
  return remark.startsWith("Not counted");
}

/** A lane for each source, with a mark for each entry. Short values, such as responses, stand beside their marks. */
function chart(events, origin) {
  if (!events.length) return "";
  const shape = (name, attributes, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
  const [LEFT, WIDTH, LANE] = [100, 900, 19];
  const days = (date) => Date.parse(date.slice(0, 10)) / 864e5;
  const start = events.find((event) => event[2] === "ADSL" && event[3] === origin)?.[0];
  const [earliest, last] = [days(events[0][0]), days(events.at(-1)[0])];
  const first = start ? Math.max(earliest, days(start) - DAYS_OF_HISTORY) : earliest;
  const x = (date) => LEFT + (days(date) < first ? -14 : (WIDTH * (days(date) - first)) / Math.max(last - first, 1));
  const lanes = [...new Set(events.map((event) => event[2]))].sort((a, b) => (b === "ADSL") - (a === "ADSL") || a.localeCompare(b, "en"));
  const bottom = LANE * (lanes.length + 0.5);

  const drawn = lanes.map((lane, i) => {
    const [y, own] = [LANE * (i + 1), events.filter((event) => event[2] === lane)];
    const marks = own.map((event, j) => {
      const [date, , , what, value] = event;
      const label = (lane.startsWith("AD") && what) || value.replace(/\d+\.\d{5,}/, (long) => Number(long).toFixed(2));
      const room = (j + 1 < own.length ? x(own[j + 1][0]) : LEFT + WIDTH + 130) - x(date);
      return [
        shape("circle", { cx: x(date), cy: y, r: 3.5, stroke: "#005a9e", fill: isSetAside(event) ? "#fff" : "#005a9e" },
          shape("title", {}, event.filter(Boolean).join(" | "))),
        room > 7.2 * label.length + 10 && shape("text", { x: x(date) + 6, y: y - 2, fill: "#333" }, label),
      ];
    });
    return [shape("line", { x1: LEFT, x2: LEFT + WIDTH, y1: y, y2: y, stroke: "#e3e3e3" }), shape("text", { x: 0, y: y + 4 }, lane), marks];
  });
  const axis = [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const date = new Date(Math.round(first + share * (last - first)) * 864e5).toISOString().slice(0, 10);
    return [shape("line", { x1: x(date), x2: x(date), y1: bottom, y2: bottom + 5, stroke: "#555" }),
      shape("text", { x: x(date), y: bottom + 17, "text-anchor": "middle", fill: "#555" }, date)];
  });
  return [
    shape("svg", { viewBox: `0 0 ${LEFT + WIDTH + 130} ${bottom + 24}`, role: "img", "aria-label": "Timeline" },
      start && shape("line", { x1: x(start), x2: x(start), y1: 4, y2: bottom, stroke: "#888", "stroke-dasharray": "4 3" }), drawn, axis),
    note([
      start && `The dashed line is day 1, ${origin}. `,
      earliest < first && "Earlier history stands left of the axis. ",
      "A hollow mark does not count. Point at a mark for its details.",
    ]),
  ];
}

function derivation(name, found, study, subject) {
  const rule = study.endpoints[name];
  const lines = (own) => table(RECORD_HEADINGS, own, (line) => line[3].replace(" ", "-"));
  const [only, ...others] = found.records ?? [];
  const result = found.absent ?? (others.length ? `${found.records.length} records` : [only[2], only[4]].filter(Boolean).join(". "));
  const summary = [element("strong", {}, name), rule.label && ` ${rule.label}`, ": ", element("span", { class: found.absent ? "quiet" : "" }, result)];
  return details(summary, () => [
    found.records && lines(found.records),
    facts(found.values.map(([variable, value]) => [variable, value || "missing"])),
    Object.entries(found.inputs ?? {}).map(([other, own]) => [
      element("h3", {}, "Built on ", subjectLink(subject, other, other), ` ${study.endpoints[other].label}`),
      own.length > 0 && lines(own),
    ]),
    element("h3", {}, `Rule: ${rule.kind}${rule.sap.length ? `, SAP ${rule.sap.join(", ")}` : ""}`),
    note(rule.summary),
    facts(rule.settings),
  ], { class: "derivation", "data-endpoint": name });
}

function records(name, rows, columns, about) {
  const summary = [element("strong", {}, name.toUpperCase()), about.label && ` ${about.label}`, `: ${rows.length} record${rows.length === 1 ? "" : "s"}`];
  const rule = (variable) => (Object.hasOwn(about.rules, variable) ? about.rules[variable] : "");
  return details(summary, () => name === "adsl"
    ? table(["Variable", "Label", "Value", "Rule"], columns.map(([variable, label], i) => [variable, label, rows[0][i], rule(variable)]))
    : [table(columns.map(([variable, label]) => element("span", { title: label }, variable)), rows), facts(Object.entries(about.rules))],
  { class: "derivation" });
}
