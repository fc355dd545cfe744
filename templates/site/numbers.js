// An output's page: a click on a number shows its filters, unrounded values and subjects.

pages.output = async () => {
  highlight(asked("find"));
  const trace = await load(`review/outputs/${script.dataset.output}.js`);
  if (!trace) return;
  const subjects = trace.sets && (await load("review/study.js"))?.subjects;
  const panel = element("aside", { hidden: "", "aria-label": "Behind this number", "aria-live": "polite" });
  document.body.append(panel);
  let chosen = null;
  const choose = (node) => {
    chosen?.classList.remove("chosen");
    node?.classList.add("chosen");
    chosen = node;
    panel.hidden = !node;
  };
  document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));

  const offer = (node, section, cell) => {
    fill(node, { tabindex: 0 }, []).classList.add("traced");
    node.onclick = () => {
      const close = element("button", {}, "Close");
      close.onclick = () => choose(null);
      panel.replaceChildren(element("div", {}, close, explanation(trace, section, cell, subjects)));
      choose(node);
      panel.scrollTop = 0;
      node.scrollIntoView({ block: "nearest", inline: "nearest" });
    };
    node.onkeydown = (event) => event.key === "Enter" && node.onclick();
    return node;
  };
  document.querySelectorAll("[data-section]").forEach((part, i) => {
    const section = trace.sections[i];
    if (section.records && subjects) linkRecords(part, section.records.map((s) => subjects[s]), trace.endpoint);
    else if (section.cells && part.querySelector("table")) offerCells(part, section, offer);
    else if (section.cells?.length) part.after(figureNumbers(section, offer));
  });
  if (document.querySelector(".traced")) {
    const hint = `Click a number for its filters${subjects ? ", subjects" : ""} and unrounded value.`;
    document.querySelector("main > div").after(element("p", { class: "quiet hint" }, hint));
  }
};

function highlight(text) {
  const words = text.split(" ").filter(Boolean);
  const labels = words.length ? [...document.querySelectorAll(".results tbody th")] : [];
  const found = labels.filter((label) => words.every((word) => label.textContent.toLowerCase().includes(word)));
  for (const label of found) label.parentNode.classList.add("found");
  found[0]?.scrollIntoView({ block: "center" });
}

/** A cell is [row, column, text, statistics, values, basis]. That of a column's N has a row without keys. */
function offerCells(part, section, offer) {
  const rows = part.querySelectorAll("[data-row]");
  const sizes = [];
  for (const level of part.querySelectorAll("thead tr")) {
    let column = 0;
    for (const heading of [...level.cells].slice(1)) {
      if (heading.textContent.includes("\n(N=")) sizes[column] = heading;
      column += heading.colSpan;
    }
  }
  for (const cell of section.cells) {
    const [row, column] = cell;
    const node = row < rows.length ? rows[row].cells[column + 1] : sizes[column];
    if (node) offer(node, section, cell);
  }
}

function figureNumbers(section, offer) {
  return details("Numbers in this figure", () => table(["Group", "What", "Value", "Statistics"], section.cells.map((cell) => {
    const [row, column, text, statistics, values] = cell;
    const shown = element("span", {}, text || values.map((value) => value ?? "NE").join(", "));
    const place = [section.columns[column], section.rows[row]].map(({ keys }) => keys.join(" > "));
    return [...place, offer(shown, section, cell), section.statistics[statistics].names.join(", ")];
  })));
}

function linkRecords(part, owners, endpoint) {
  [...part.querySelectorAll("tbody tr")].slice(0, owners.length).forEach((row, i) => {
    const cell = [...row.cells].find((one) => one.textContent === owners[i]) ?? row.cells[0];
    cell.replaceChildren(subjectLink(owners[i], endpoint, cell.textContent));
  });
}

function explanation(trace, section, [row, column, text, statistics, values, basis], subjects) {
  const [across, down] = [section.rows[row], section.columns[column]];
  const { names, roles } = section.statistics[statistics];
  const place = [section.title, down.keys.join(" > ")].filter(Boolean).join("; ");
  return [
    element("h2", {}, [across.keys.join(" > ") || "N", text].filter(Boolean).join(": ")),
    element("div", {}, place),
    element("h3", {}, "Unrounded"),
    facts(names.map((name, i) => [name, String(values[i] ?? "not estimable")])),
    element("h3", {}, "Filters"),
    facts([...trace.filters, ["Section", section.filter], ["Column", down.filter], ["Row", across.filter]]),
    subjects ? subjectsBehind(trace, basis, down.set, roles, subjects) : note("This site leaves subjects out."),
  ];
}

function subjectsBehind(trace, basis, ofColumn, [counting, analyzing], subjects) {
  const list = (role, members) => {
    const times = new Map();
    for (const member of members) times.set(member, (times.get(member) ?? 0) + 1);
    const records = times.size < members.length ? `${members.length} records of ` : "";
    const links = [...times].map(([s, n]) => element("span", {}, subjectLink(subjects[s], trace.endpoint), n > 1 && ` ×${n}`));
    return element("section", {},
      element("h3", {}, `${role}: ${records}${times.size} subject${times.size === 1 ? "" : "s"}`),
      element("div", { class: "subjects" }, links));
  };
  const within = (outer, set) => {
    const inside = new Set(outer);
    return set === null ? outer : unpack(trace.sets[set]).filter((member) => inside.has(member));
  };
  if (basis === null) {
    if (ofColumn === null) return note("No subjects are recorded for this number.");
    const caveat = "This number is traced only to its column. It may rest on fewer subjects, or on other columns too.";
    return [note(caveat), list("Column", unpack(trace.sets[ofColumn]))];
  }
  const among = within(unpack(trace.sets[basis[0]]), basis[1]);
  return basis[2] === null ? list("Analyzed", among) : [list(counting, within(among, basis[2])), list(analyzing, among)];
}

function note(text) {
  return element("p", { class: "quiet" }, text);
}

/** Subjects' positions, from a list of them or from a bit for each subject in base 64. */
function unpack(packed) {
  if (Array.isArray(packed)) return packed;
  return [...atob(packed)].flatMap((byte, i) =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte.charCodeAt(0) & (128 >> bit)).map((bit) => 8 * i + bit));
}
