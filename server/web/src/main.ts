// Connects the page's controls.
import { Splined, type MeshFormat } from "splined-client";
import { fetchCatalog } from "./catalog.js";
import { curlCommand } from "./curl.js";
import { loadFile } from "./files.js";
import { EXAMPLES, type Example } from "./gallery/examples.js";
import { Session } from "./session.js";
import { byId, create, part } from "./ui/dom.js";
import { acceptFiles } from "./ui/drop.js";
import { choose, copy, messageOf, notify, save } from "./ui/messages.js";

const token = byId("token", HTMLInputElement);
const splined = new Splined({ url: new URL(".", location.href), token: () => token.value });
const catalog = await fetchCatalog();
const session = new Session(splined);

function markCurrent(example?: Example): void {
  for (const link of part("gallery").querySelectorAll("a")) {
    link.ariaCurrent = example && link.hash === `#${example.id}` ? "page" : null;
  }
  if (!example) history.replaceState(null, "", location.pathname);
}

function openExample(): void {
  const example = EXAMPLES.find(({ id }) => location.hash === `#${id}`) ?? EXAMPLES[0];
  markCurrent(example);
  session.open(example);
}

/** The user's own text stays; an example gives way to one of the new operation. */
function changeOperation(): void {
  const entry = catalog.find(({ operation }) => operation === session.operation);
  if (!entry) return;
  const { operation, summary, fields, example } = entry;
  const isOwn = !session.isPristine;
  const request = isOwn ? session.editor.text : example;
  markCurrent();
  session.open({ title: summary, caption: `Fields: ${fields.join(", ")}.`, operation, request }, isOwn);
}

async function openFile(file: File): Promise<void> {
  const loaded = await loadFile(file, { splined, catalog, current: session.operation, choose });
  markCurrent();
  session.open({ title: file.name, ...loaded }, true);
}

async function download(): Promise<void> {
  const format = byId("mesh-format", HTMLSelectElement).value as MeshFormat;
  save(await session.meshFile(format), `${session.operation}.${format}`);
}

const explain = (what: string) => (error: unknown) => notify(`${what}: ${messageOf(error)}`);

for (const { id, label } of EXAMPLES) {
  const reopen = () => location.hash === `#${id}` && openExample();
  part("gallery").append(create("a", { href: `#${id}`, onclick: () => void reopen() }, label));
}
part("operation").append(...catalog.map(({ operation }) => new Option(operation)));
part("operation").onchange = changeOperation;
part("download").onclick = () => download().catch(explain("No mesh was made"));
part("curl").onclick = () =>
  copy(curlCommand(`${splined.url}/v1/${session.operation}`, session.editor.text, token.value !== ""));
token.oninput = session.run;
acceptFiles((file) => void openFile(file).catch(explain(`${file.name} was not loaded`)));
addEventListener("hashchange", openExample);
openExample();
