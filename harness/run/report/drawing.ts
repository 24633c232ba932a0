import { words } from '../../support/text.ts';
import { type Markup, markup } from './markup.ts';
import { type DrawnHost, type DrawnNic, type DrawnWire, inWords, type Part } from './topology.ts';

// Each wire has a band of its own: NICs on the left, its switch in the middle, peers and hosts on the right. So every
// cable is level, apart from a host's further ones. The font is monospaced, which makes a text's width known.

const [CHARACTER, LINE, PADDING, GAP] = [6.7, 15, 6, 8];
const [CABLE, HEADER] = [34, 26];

/** How many characters fill a line, on the left and elsewhere. */
const [NIC_COLUMNS, COLUMNS] = [20, 26];

const TITLE = 'machine under test';

interface Label {
  lines: { text: string; isName: boolean }[];
  height: number;
}

interface Column {
  x: number;
  width: number;
}

interface Placed<T> {
  part: T;
  label: Label;
  y: number;
}

/** Breaks only at blanks, so that names and addresses stay whole, and indents the lines after the first. */
function wrap(text: string, most: number): string[] {
  const lines: string[] = [];
  for (const word of words(text)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < most) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(last === undefined ? word : ` ${word}`);
  }
  return lines;
}

function labelOf({ name, facts }: Part, most: number): Label {
  const lines = [name, ...facts].flatMap((each, index) => wrap(each, most).map((text) => ({ text, isName: !index })));
  return { lines, height: lines.length * LINE + 2 * PADDING };
}

const widthOf = (labels: Label[], least = 0) =>
  Math.ceil(Math.max(least, ...labels.flatMap(({ lines }) => lines.map(({ text }) => text.length))) * CHARACTER) +
  2 * PADDING;

const heightOf = (stack: Placed<unknown>[]) => stack.reduce((sum, { label }) => sum + label.height + GAP, -GAP);

const middleOf = ({ y, label }: Placed<unknown>) => y + label.height / 2;

/** Gives each wire its band, in which each column is centred. */
function bandsOf(wires: DrawnWire[]) {
  const stackOf = <T extends Part>(parts: T[], most: number): Placed<T>[] =>
    parts.map((part) => ({ part, label: labelOf(part, most), y: 0 }));
  let top = HEADER;
  return wires.map((wire) => {
    const nics = stackOf(wire.nics, NIC_COLUMNS);
    const hubs = stackOf(wire.switched ? [{ name: wire.name, facts: ['switch'] }] : [], COLUMNS);
    const remotes = stackOf(wire.remotes, COLUMNS);
    const band = { wire, nics, hubs, remotes, top, height: Math.max(...[nics, hubs, remotes].map(heightOf)) };
    for (const stack of [nics, hubs, remotes]) {
      let y = top + (band.height - heightOf(stack)) / 2;
      for (const placed of stack) [placed.y, y] = [y, y + placed.label.height + GAP];
    }
    top += band.height + GAP;
    return band;
  });
}

function box(kind: string, { x, width }: Column, { label, y }: Placed<Part>, top = y, height = label.height) {
  const lines = label.lines.map(
    ({ text, isName }, index) =>
      markup`<text x="${x + PADDING}" y="${y + PADDING + 11 + index * LINE}"${isName && markup` class="name"`}>${text}</text>`,
  );
  return markup`<g class="${kind}"><rect x="${x}" y="${top}" width="${width}" height="${height}" rx="4"/>${lines}</g>`;
}

const kindOf = (kind: string, { late }: DrawnNic | DrawnHost) => (late ? `${kind} late` : kind);

const cable = (from: number, to: number, y: number) => markup`<path class="cable" d="M${from} ${y}H${to}"/>`;

/** A cable with a cross in a gap near the machine. */
const pulledCable = (from: number, to: number, y: number) =>
  markup`${cable(from, from + 14, y)}<path class="pulled" d="M${from + 17} ${y - 5}l10 10m0 -10l-10 10"/>${cable(from + 30, to, y)}`;

const endOf = ({ x, width }: Column) => x + width;

/** The machine under test and all that it is wired to, as SVG. The page's style sheet gives it its colours. */
export function drawing(wires: DrawnWire[]): Markup {
  const bands = bandsOf(wires);
  const widthOfAll = (key: 'nics' | 'hubs' | 'remotes', least = 0) =>
    widthOf(
      bands.flatMap((band) => band[key].map(({ label }) => label)),
      least,
    );
  const hosts = bands.flatMap(({ remotes }) => remotes).filter(({ part }) => part.wires.length > 1);
  const left = { x: 1 + PADDING, width: widthOfAll('nics', TITLE.length) };
  const middle = { x: endOf(left) + PADDING + CABLE, width: widthOfAll('hubs') };
  const fan = hosts.length > 0 ? 2 * CABLE : CABLE / 2;
  const right = {
    x: wires.some(({ switched }) => switched) ? endOf(middle) + fan : middle.x + CABLE / 2,
    width: widthOfAll('remotes', 'no peer'.length),
  };

  const drawn = bands.map(({ wire, nics, hubs, remotes, top, height }) => {
    const centre = top + height / 2;
    const further = hosts
      .filter(({ part }) => part.wires.indexOf(wire.name) > 0)
      .map((host) => {
        // It leaves and arrives near the corners that face each other, clear of the level cables.
        const side = Math.sign(middleOf(host) - centre);
        const from = centre + side * (height / 2 - GAP);
        const to = middleOf(host) - side * (host.label.height / 2 - GAP);
        return markup`<path class="cable" d="M${endOf(middle)} ${from}C${right.x - fan / 3} ${from} ${endOf(middle) + fan / 3} ${to} ${right.x} ${to}"/>`;
      });
    const isOpen = !wire.switched && remotes.length === 0;
    const end = wire.switched || isOpen ? middle.x : right.x;
    return markup`${nics.map((nic) => [(nic.part.pulled ? pulledCable : cable)(endOf(left), end, middleOf(nic)), box(kindOf('nic', nic.part), left, nic)])}
      ${further}${hubs.map((hub) => box('switch', middle, hub, top, height))}
      ${remotes.map((remote) => [wire.switched && cable(endOf(middle), right.x, middleOf(remote)), box(kindOf('station', remote.part), right, remote)])}
      ${isOpen && markup`<text class="nothing" x="${end + PADDING}" y="${centre + 4}">no peer</text>`}`;
  });

  const bottomOf = (some: typeof bands) => Math.max(HEADER, ...some.map(({ top, height }) => top + height)) + PADDING;
  const [width, height] = [endOf(right) + 1, bottomOf(bands) + 1];
  const machine = markup`<g class="machine"><rect x="1" y="1" width="${left.width + 2 * PADDING}" height="${bottomOf(bands.filter(({ nics }) => nics.length > 0)) - 1}" rx="6"/><text class="name" x="${left.x + PADDING}" y="18">${TITLE}</text></g>`;
  // It may shrink a little to fit a phone. Beyond that it scrolls, or its text could not be read.
  return markup`<div class="wide"><svg role="img" aria-label="The machine under test and its network" viewBox="0 0 ${width} ${height}" style="max-width: ${Math.round(width * 1.2)}px; min-width: ${Math.round(width * 0.75)}px"><desc>${inWords(wires)}</desc>${machine}${drawn}</svg></div>`;
}
