// The index: search, links from findings to subjects, and the status of double programming.

const MOST_SUBJECTS_FOUND = 30;

pages.contents = async () => {
  const about = JSON.parse(document.getElementById("about").textContent);
  const subjects = (about.subjects && (await load("review/study.js"))?.subjects) || [];
  const rows = [...document.querySelectorAll("#contents [data-output]")];
  offerSearch(rows, about.labels, subjects);
  const known = new Set(subjects);
  for (const cell of document.querySelectorAll("[data-subject]")) {
    if (known.has(cell.textContent)) cell.replaceChildren(subjectLink(cell.textContent));
  }
  await load("qc.js");
  if (window.SAPFLOW_QC) showComparison(window.SAPFLOW_QC, rows, about.digests);
};

/** An output matches if each word is in its number, title or population, or else all the rest in one label. */
function offerSearch(rows, labels, subjects) {
  const box = document.getElementById("search");
  const outputs = rows.map((row) => ({
    row,
    title: [...row.cells].slice(0, 3).map((cell) => cell.textContent).join(" ").toLowerCase(),
    labels: Object.hasOwn(labels, row.dataset.output) ? labels[row.dataset.output] : [],
    note: row.cells[1].appendChild(element("div", { class: "quiet" })),
  }));
  const search = () => {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    const hasAll = (wanted) => (text) => wanted.every((word) => text.toLowerCase().includes(word));
    for (const { row, title, labels, note } of outputs) {
      const rest = words.filter((word) => !title.includes(word));
      const found = rest.length ? labels.filter(hasAll(rest)) : [];
      row.hidden = rest.length > 0 && found.length === 0;
      note.textContent = found.slice(0, 4).join("; ") + (found.length > 4 ? `; and ${found.length - 4} more` : "");
      const link = row.cells[0].querySelector("a");
      if (link) link.hash = found.length ? new URLSearchParams({ find: rest.join(" ") }) : "";
    }
    const named = words.length ? subjects.filter(hasAll(words)) : [];
    document.getElementById("subjects").replaceChildren(...named.slice(0, MOST_SUBJECTS_FOUND).map((s) => subjectLink(s)));
    const shown = `${rows.filter((row) => !row.hidden).length} of ${rows.length} outputs`;
    const more = named.length ? `, ${named.length} of ${subjects.length} subjects` : "";
    document.getElementById("matches").textContent = words.length ? shown + more : "";
  };
  box.hidden = false;
  box.addEventListener("input", search);
  search();
}

/** A result holds only while the file that was compared is the one that this run makes. */
function showComparison(report, rows, digests) {
  const files = Object.keys({ ...report.made_from, ...digests });
  const items = report.items.flatMap((item) => {
    const sides = [item.base, item.other].map((side) => `/${side}`.replaceAll("\\", "/"));
    const file = files.find((name) => sides.some((side) => side.endsWith(`/${name}`)));
    if (file && !digests[file]) return []; // of an earlier run, and not of this one
    const current = !file || digests[file].includes(report.made_from?.[file]);
    return current ? { ...item, file } : { ...item, file, status: "out of date", summary: "Changed since it was compared." };
  });
  const mark = ({ status }) =>
    element("span", { class: { matched: "good", accepted: "good", unpaired: "quiet" }[status] ?? "alert" }, status);
  for (const row of rows) {
    const item = items.find(({ file }) => file === `tlf/${row.dataset.output}.rtf`);
    row.querySelector(".qc").append(item ? mark(item) : element("span", { class: "quiet" }, "not compared"));
  }
  for (const cell of document.querySelectorAll("#contents .qc")) cell.hidden = false;

  const statuses = items.map((item) => item.status);
  const tally = [...new Set(statuses)].sort().map((one) => `${statuses.filter((s) => s === one).length} ${one}`);
  const open = items.filter((item) => item.status !== "matched" && item.status !== "unpaired");
  document.getElementById("double-programming").replaceChildren(
    element("p", {}, `Double programming: ${tally.join(", ")}. `, report.html && element("a", { href: "qc.html" }, "Full report")),
    open.length ? table(["Item", "Status", "Summary"], open.map((item) => [item.name, mark(item), item.summary])) : "");
}
