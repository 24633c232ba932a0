import { gzipSync } from 'node:zlib';
import { cloudInitSoftware } from '../../harness/config/render/cloud-init.ts';
import { textOf } from '../../harness/scenario/files.ts';
import { InputError } from '../../harness/support/errors.ts';
import { indent } from '../../harness/support/text.ts';
import type { Dice } from '../dice.ts';
import { askInSandbox, drawn, readAsUser, several, type Tally, tallyOf } from './differential.ts';

/** cloud-init's own handling of user-data, up to the files that it writes. No data source is involved. */
const WRITE = `
import logging, os, tempfile
from cloudinit import handlers, helpers, user_data, util
from cloudinit.config import cc_write_files
from cloudinit.handlers.cloud_config import CloudConfigPartHandler
logging.disable()
def answer(text):
    folder, paths = tempfile.mkdtemp(), helpers.Paths({})
    handler = CloudConfigPartHandler(paths)
    def take(_data, name, payload, headers):
        if headers["Content-Type"] == "text/cloud-config":
            handler.handle_part(None, headers["Content-Type"], name, payload, None, headers)
    handlers.walk(user_data.UserDataProcessor(paths).process(text), take, None)
    files = [{**file, "path": folder + file["path"]} for file in (handler.cloud_buf or {}).get("write_files", [])]
    files.sort(key=lambda file: util.get_cfg_option_bool(file, "defer", False))
    cc_write_files.write_files("write_files", files, "root:root")
    return {file["path"][len(folder):]: [open(file["path"]).read(), os.stat(file["path"]).st_mode & 0o7777] for file in files}`;

const base64 = (content: string | Buffer) => Buffer.from(content).toString('base64');

const mergerOf = (die: Dice) =>
  die.pick(
    'list(append)+dict(recurse_array)+str()',
    'dict(no_replace,recurse_list)+list(prepend)',
    'dict(recurse_array)+list(replace)',
    'dict(recurse_array)+list()',
    'dict(replace)+list(append)',
    'list(append)+dict()',
    'list(append)',
  );

function entryOf(die: Dice): string[] {
  const text = `[Match]\nName=eth${die.pick(0, 1, 2, 3, 4, 5)}\n`;
  const content = die.pick(
    ['content: |', indent(text.trimEnd(), '  ')],
    [`content: ${JSON.stringify(text)}`, ...die.maybe(3, 'encoding: text/unheard-of')],
    [`content: ${base64(text)}`, `encoding: ${die.pick('b64', 'Base64')}`],
    [`content: ${base64(gzipSync(text))}`, `encoding: ${die.pick('gz+b64', 'gzip+base64')}`],
    [`content: !!binary ${base64(gzipSync(text))}`, 'encoding: gzip'],
  );
  const flags = ['append', 'defer'].flatMap((key) =>
    die.maybe(3, `${key}: ${die.pick('true', 'yes', '1', '"on"', 'y', 'no', '0')}`),
  );
  const mode = die.maybe(
    2,
    `permissions: ${die.pick('0640', '"0600"', '"640"', '416', '0o640', '0x1a0', 'rw', '"0649"')}`,
  );
  return [
    `- path: /etc/systemd/network/${die.pick('a', 'b')}.network`,
    indent([...content, ...flags, ...mode].join('\n'), '  '),
  ];
}

function cloudConfigOf(die: Dice): string {
  const asList = '[{ name: list, settings: [append] }, { name: dict, settings: [no_replace, recurse_list] }]';
  const merger = die.maybe(2, `${die.pick('merge_how', 'merge_type')}: ${die.pick(`"${mergerOf(die)}"`, asList)}`);
  const files = die.oneIn(6)
    ? ['hostname: a']
    : ['write_files:', ...several(die.pick(1, 2, 3), () => entryOf(die)).flat()];
  return ['#cloud-config', ...merger, ...files, ''].join('\n');
}

const archiveOf = (die: Dice) =>
  [
    '#cloud-config-archive',
    ...several(
      2,
      () => `- ${die.pick('', 'type: text/cloud-config\n  ')}content: |\n${indent(cloudConfigOf(die), '    ')}`,
    ),
  ].join('\n');

function partOf(die: Dice, depth: number): string {
  if (depth === 0 || (depth < 2 && die.oneIn(6))) {
    const parts = several(die.pick(1, 2, 3), () => `--cut${depth}\n${partOf(die, depth + 1)}\n`);
    return `Content-Type: multipart/mixed;${die.pick(' ', '\n ')}boundary=${die.pick(`cut${depth}`, `"cut${depth}"`)}\nMIME-Version: 1.0\n\n${parts.join('')}--cut${depth}--\n`;
  }
  const [text, type] = [
    cloudConfigOf(die),
    die.pick('text/cloud-config; charset="us-ascii"', 'text/plain', 'text/x-not-multipart'),
  ];
  const merger = die.maybe(3, `${die.pick('Merge-Type', 'X-Merge-Type')}: ${mergerOf(die)}\n`);
  return die.pick(
    `Content-Type: ${type}\n${merger}\n${text}`,
    `content-type: ${type}\nContent-Transfer-Encoding: base64\n${merger}\n${base64(text)}`,
    `Content-Type: ${type}\nContent-Transfer-Encoding: quoted-printable\n\n${text.replaceAll('=', '=3D').replace('path', 'pa=\nth')}`,
    `Content-Type: application/x-gzip\nContent-Transfer-Encoding: base64\n${merger}\n${base64(gzipSync(text))}`,
    `Content-Type: text/cloud-config-archive\n\n${archiveOf(die)}`,
    'Content-Type: text/x-shellscript\n\n#!/bin/sh\ntrue\n',
  );
}

function ourReading(text: string): unknown {
  try {
    const { files } = readAsUser({ 'user-data': text }, 'user-data');
    return Object.fromEntries([...files].map(([path, file]) => [path, [textOf(file), file.mode ?? 0o644]]));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.includes('nothing else to check') ? {} : error.message;
  }
}

/** Holds the files that we take from generated user-data against those that cloud-init writes. */
export async function compareUserData(seed: number, count: number): Promise<Tally> {
  const texts = drawn(
    (die) =>
      die.pick(
        cloudConfigOf,
        archiveOf,
        (own) => partOf(own, 0),
        (own) => partOf(own, 0),
      )(die),
    seed,
    count,
  );
  const answers = await askInSandbox(cloudInitSoftware, WRITE, texts);
  return tallyOf(texts.map((input, index) => ({ input, ours: ourReading(input), real: answers[index] })));
}
