// What the pages of the review site share. Data reach a page only as text nodes, never as markup.
"use strict";

const FORMAT_VERSION = 1;
const script = document.currentScript;
const root = new URL("..", script.src);
const pages = {};
const loaded = new Map();
const sapflow = {
  receive(content) {
    document.currentScript.content = content;
  },
};

/** A file of the run folder; null if it is absent. From disk, a page can load scripts but cannot fetch. */
function load(path) {
  if (!loaded.has(path)) {
    const tag = element("script", { src: new URL(path, root) });
    loaded.set(path, new Promise((resolve) => {
      tag.onload = () => resolve(tag.content?.format_version === FORMAT_VERSION ? tag.content : null);
      tag.onerror = () => resolve(null);
    }));
    document.head.append(tag);
  }
  return loaded.get(path);
}

function element(name, attributes, ...children) {
  return fill(document.createElement(name), attributes, children);
}

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

/** A table without its empty columns. `classOf` names the class of a row. */
function table(headings, rows, classOf = () => "") {
  const used = headings.map((_, i) => i).filter((i) => rows.some((row) => row[i]));
  const cell = (text) => element("td", typeof text === "string" && text.length < 20 ? { class: "whole" } : {}, text);
  return element("div", { class: "scroll" }, element("table", {},
    element("thead", {}, element("tr", {}, used.map((i) => element("th", {}, headings[i])))),
    element("tbody", {}, rows.map((row) => element("tr", { class: classOf(row) }, used.map((i) => cell(row[i])))))));
}

function facts(pairs) {
  const rows = pairs.filter(([, text]) => text).map(([label, text]) =>
    element("tr", {}, element("th", { scope: "row" }, label), element("td", {}, text)));
  return element("table", { class: "facts" }, element("tbody", {}, rows));
}

/** A part of a page that is made when it is first opened. */
function details(summary, make, attributes = {}) {
  const node = element("details", attributes, element("summary", {}, summary));
  node.addEventListener("toggle", () => fill(node, {}, [make()]), { once: true });
  return node;
}

function subjectLink(subject, endpoint = "", text = subject) {
  const place = new URLSearchParams(endpoint ? { subject, endpoint } : { subject });
  return element("a", { href: `${new URL("review/subject.html", root)}#${place}` }, text);
}

function asked(name) {
  return new URLSearchParams(location.hash.slice(1)).get(name) ?? "";
}

document.addEventListener("DOMContentLoaded", async () => {
  await pages[script.dataset.page]();
  document.body.dataset.ready = "";
});
