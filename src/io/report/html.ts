import { escapeMarkup } from "../markup.js";
import { htmlTable } from "../tables.js";
import type { NamedTable, Page, Picture, Slider } from "./page.js";

const style = `
body { font: 15px/1.5 system-ui, "DejaVu Sans", sans-serif; color: #1a1a1a; background: #fff;
  max-width: 1320px; margin: 0 auto; padding: 24px 28px 64px; overflow-wrap: anywhere; }
h1 { font-size: 26px; line-height: 1.25; font-weight: 600; margin: 0 0 6px; }
h2 { font-size: 18px; font-weight: 600; margin: 32px 0 12px; border-bottom: 1px solid #ddd; }
header p { margin: 2px 0; color: #555; max-width: 60em; }
a { color: #0060a0; }
.warnings { background: #fff6e0; border-left: 4px solid #e69f00; padding: 8px 16px 8px 32px; }
.figures { display: flex; flex-wrap: wrap; gap: 24px 40px; align-items: flex-start; }
.pictures figure, .slider { width: calc(50% - 20px); }
@media (max-width: 1000px) { .pictures figure, .slider { width: auto; } }
figure { margin: 0; max-width: 100%; break-inside: avoid; }
figure > svg, .frame > svg { display: block; max-width: 100%; height: auto; }
figcaption { font-size: 13px; color: #555; width: 0; min-width: 100%; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
caption { text-align: left; font-weight: 600; padding-bottom: 4px; }
thead { border-top: 1.5px solid; border-bottom: 1px solid; }
tbody { border-bottom: 1.5px solid; }
tbody tr:nth-child(even) { background: #f5f5f5; }
.ruled { border-top: 1px solid; }
th, td { padding: 3px 10px; text-align: left; vertical-align: top; }
th { font-weight: 600; vertical-align: bottom; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.group { text-align: center; box-shadow: inset 0 -1px #999; border-inline: 8px solid #fff; }
.slider label { display: flex; gap: 12px; align-items: center; }
.slider .controls { display: flex; gap: 12px; }
.slider label, .slider input { flex: 1; }
.slider button { min-width: 5em; font: inherit; }
.slider output { min-width: 9em; font-variant-numeric: tabular-nums; }
details { margin-top: 24px; }
summary { cursor: pointer; font-weight: 600; }
pre { background: #f5f5f5; padding: 12px; overflow-x: auto; font-size: 13px; }
`;

const script = `
for (const slider of document.querySelectorAll(".slider")) {
  const input = slider.querySelector("input");
  const frames = slider.querySelectorAll(".frame");
  const show = () => {
    frames.forEach((frame, index) => (frame.hidden = index !== input.valueAsNumber));
    slider.querySelector("output").textContent = frames[input.valueAsNumber].dataset.label;
  };
  const button = slider.querySelector("button");
  let timer;
  const play = (plays) => {
    clearInterval(timer);
    timer = plays && setInterval(() => {
      input.value = (input.valueAsNumber + 1) % frames.length;
      show();
    }, 200);
    button.textContent = plays ? "Pause" : "Play";
  };
  button.addEventListener("click", () => play(!timer));
  input.addEventListener("input", () => (play(false), show()));
  show();
}
`;

function link(folder: string, name: string, ending: string, text: string): string {
  return `<a href="${folder}/${encodeURIComponent(name)}.${ending}">${text}</a>`;
}

const generator = '<meta name="generator" content="cutfem">';

export const isOurPage = (html: string): boolean => html.includes(generator);

/** The files that a report of ours links to, as paths from its folder. */
export function linkedFiles(html: string): string[] {
  if (!isOurPage(html)) return [];
  const links = html.matchAll(/<a href="((?:plots|tables)\/[^"/]+\.(?:svg|png|pdf|csv|md|tex))">/g);
  return Array.from(links, ([, path]) => decodeURIComponent(path)).filter((path) =>
    /^\w+\/[^/\\]+$/.test(path),
  );
}

/** A clip path in a hidden picture clips nothing, so no two pictures may share an id. */
function withOwnIds(svg: string, prefix: string): string {
  return svg.replace(/<clipPath id="|clip-path="url\(#/g, `$&${prefix}-`);
}

function pictureHtml({ name, caption, svg, formats, data }: Picture, index: number): string {
  const endings = [...formats, ...data.map(({ ending }) => ending.slice(1))];
  const links = endings
    .map((ending) =>
      link(
        "plots",
        name,
        ending,
        ending
          .toUpperCase()
          .replace(/^\w+\./, (letter) => `(${letter.slice(0, -1).toLowerCase()}) `),
      ),
    )
    .join(" · ");
  const text = caption ? `${escapeMarkup(caption)} · ` : "";
  return `<figure>${withOwnIds(svg, `p${index}`)}<figcaption>${text}${links}</figcaption></figure>`;
}

function sliderHtml({ caption, frames }: Slider, index: number): string {
  const last = frames.length - 1;
  const pictures = frames.map(({ label, svg }, frame) => {
    const attributes = `data-label="${escapeMarkup(label)}"${frame < last ? " hidden" : ""}`;
    return `<div class="frame" ${attributes}>${withOwnIds(svg, `s${index}-${frame}`)}</div>`;
  });
  return [
    '<figure class="slider">',
    '<div class="controls"><button type="button">Play</button>',
    `<label><input type="range" min="0" max="${last}" value="${last}" aria-label="${escapeMarkup(caption)}">`,
    `<output>${escapeMarkup(frames[last].label)}</output></label></div>`,
    ...pictures,
    `<figcaption>${escapeMarkup(caption)}</figcaption></figure>`,
  ].join("");
}

function tableHtml(table: NamedTable): string {
  const links = `${link("tables", table.name, "md", "Markdown")} · ${link("tables", table.name, "tex", "LaTeX")}`;
  return `<figure><div class="table">${htmlTable(table)}</div><figcaption>${links}</figcaption></figure>`;
}

function section(title: string, figures: readonly string[], classes = "figures"): string {
  if (figures.length === 0) return "";
  return `<h2>${title}</h2>\n<div class="${classes}">\n${figures.join("\n")}\n</div>`;
}

/** A page that needs no other file and no network. */
export function pageHtml(page: Page): string {
  const { title, source, facts, warnings, pictures, sliders = [], tables, listings = [] } = page;
  const items = warnings.map((warning) => `<li>${escapeMarkup(warning)}</li>`).join("");
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    generator,
    '<link rel="icon" href="data:,">',
    `<title>${escapeMarkup(title)}</title>\n<style>${style}</style>\n</head>\n<body>`,
    `<header><h1>${escapeMarkup(title)}</h1>`,
    ...[page.description, source].map((text) => (text ? `<p>${escapeMarkup(text)}</p>` : "")),
    `<p>${escapeMarkup(facts.join(" · "))}</p></header>`,
    items && `<ul class="warnings">${items}</ul>`,
    section("Results", tables.map(tableHtml)),
    section("Figures", pictures.map(pictureHtml), "figures pictures"),
    section("Step by step", sliders.map(sliderHtml)),
    ...listings.map(
      (listing) =>
        `<details><summary>${escapeMarkup(listing.title)}</summary><pre>${escapeMarkup(listing.text)}</pre></details>`,
    ),
    sliders.length > 0 ? `<script>${script}</script>` : "",
    "</body>\n</html>\n",
  ].join("\n");
}
