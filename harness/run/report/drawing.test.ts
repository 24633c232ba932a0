import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseScenario } from '../../scenario/load.ts';
import { drawing } from './drawing.ts';
import { inWords, topologyOf } from './topology.ts';

const wiresOf = (scenario) => topologyOf(parseScenario(stringify(scenario), 'a.scenario.yaml'));

const OFFICE = {
  links: {
    wan: { peer: { ra: { prefix: '2001:db8::/64' }, vlans: { 7: { dhcp4: { lease: '198.51.100.10/24' } } } } },
    lan0: { wire: 'office' },
    enx0123456789ab: { wire: 'office', carrier: false },
  },
  hosts: {
    gateway: { wires: ['office', 'a-long-way-back'], dhcp6: { prefix: '2001:db8:aa00::/56' } },
    storage: { wires: ['a-long-way-back'], addresses: ['2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff/64'] },
  },
};

const CHANGING = {
  steps: [
    { 'add-link': { usb0: { peer: { dhcp4: { lease: '192.0.2.10/24' } } } } },
    { rename: { eth0: 'lan' } },
    { carrier: { lan: false } },
    { rename: { lan: 'wan' } },
    { 'remove-link': 'usb0' },
    { 'add-link': 'usb0' },
    { peer: { wan: { files: {} } } },
  ],
};

test.each([
  ['one link', {}, ["A cable runs from the machine's eth0 (02:00:00:00:00:01) to no peer."]],
  [
    'shared wires and a host on two',
    OFFICE,
    [
      "A cable runs from the machine's wan (02:00:00:00:00:01) to peer of wan (router advertisements 2001:db8::/64; VLAN 7: DHCPv4 198.51.100.10/24).",
      "The switch office joins the machine's lan0 (02:00:00:00:00:02), the machine's enx0123456789ab (02:00:00:00:00:03; cable pulled), host gateway (on office, a-long-way-back; DHCPv6 prefix 2001:db8:aa00::/56).",
      'The switch a-long-way-back joins host storage (address 2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff/64), host gateway.',
    ],
  ],
  [
    'steps',
    CHANGING,
    [
      "A cable runs from the machine's eth0 (02:00:00:00:00:01; step 2: renamed lan; step 3: cable pulled; step 4: renamed wan) to peer of eth0 (step 7: runs networkd).",
      "A cable runs from the machine's usb0 (02:00:00:00:00:02; step 1: added; step 5: removed; step 6: added) to peer of usb0 (step 1: DHCPv4 192.0.2.10/24; step 5: removed).",
    ],
  ],
])('the text alternative tells of %s', (_, scenario, sentences) => {
  const wires = wiresOf(scenario);
  expect(inWords(wires)).toBe(sentences.join(' '));
  expect(drawing(wires).text.replaceAll('&#39;', "'")).toContain(`<desc>${sentences.join(' ')}</desc>`);
});

const HUNDRED = { links: Array.from({ length: 100 }, (_, index) => `eth${index}`) };

/** The width of a character in the common monospaced fonts, at the drawing's size. */
const CHARACTER = 6.63;

test.each([
  ['one link', {}, { nic: 1, switch: 0, station: 0, pulled: 0 }],
  ['an office', OFFICE, { nic: 3, switch: 2, station: 3, pulled: 1 }],
  ['steps', CHANGING, { nic: 2, switch: 0, station: 2, pulled: 1 }],
  ['100 links', HUNDRED, { nic: 100, switch: 0, station: 0, pulled: 0 }],
])('the drawing of %s has each part in view, clear of the others, with its text inside', (_, scenario, counts) => {
  const svg = drawing(wiresOf(scenario)).text;
  for (const [kind, count] of Object.entries(counts)) expect(svg.split(`class="${kind}`).length - 1, kind).toBe(count);
  const [width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg).slice(1).map(Number);
  const boxes = [...svg.matchAll(/<g class="(?!machine).*?<\/g>/g)].map(([group]) => {
    const [x, y, wide, high] = /x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)"/.exec(group).slice(1).map(Number);
    for (const [, left, base, text] of group.matchAll(/<text x="(\S+)" y="([\d.]+)".*?>(.*?)</g)) {
      expect(Number(left) + text.length * CHARACTER).toBeLessThan(x + wide);
      expect(Number(base)).toSatisfy((line) => line > y && line < y + high);
    }
    return { x, y, right: x + wide, bottom: y + high };
  });
  expect(boxes).toHaveLength(counts.nic + counts.switch + counts.station);
  expect(boxes.filter(({ right, bottom }) => right > width || bottom > height)).toEqual([]);
  const overlap = (a, b) => a !== b && a.x < b.right && b.x < a.right && a.y < b.bottom && b.y < a.bottom;
  expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);
});

test("a host's second wire has a cable, and a name stays text", () => {
  expect(drawing(wiresOf(OFFICE)).text.match(/class="cable" d="[^"]*C/g)).toHaveLength(1);
  const nic = { name: '<b>&', facts: ['"<i>'], pulled: false, late: false };
  expect(drawing([{ name: '<u>', switched: true, nics: [nic], remotes: [] }]).text).not.toMatch(/<[biu]>/);
});
