import type { Files } from '../../scenario/files.ts';
import type { Change, Netplan, Scenario } from '../../scenario/scenario.ts';
import { lastLines } from '../../support/text.ts';
import { setUpNetplan } from './netplan.ts';
import { withRendering } from './render.ts';
import { treeOf } from './render-server.ts';
import { type Rendering, renderersRoot } from './renderer.ts';

/** What it takes to run the netplan that made a rendering, if one did. */
export function netplanOf({ netplan, origin }: Rendering): Netplan | undefined {
  if (!netplan || !origin) return undefined;
  const source = origin.sources.netplan;
  const inputs: Files = new Map(
    Object.entries(netplan).map(([path, bytes]) => [path, { content: Buffer.from(bytes, 'base64'), mode: 0o600 }]),
  );
  const tree = source && { folder: treeOf('netplan'), archive: source.archive };
  return { root: renderersRoot(origin.image), inputs, tree, setUp: setUpNetplan(tree?.folder) };
}

/** A change with what the renderer has made of its input. */
export function withChangeRendered(change: Change, scenario: Scenario, renderer: string, rendering: Rendering): Change {
  const { files, renderedUnits } = withRendering({ ...scenario, files: new Map(), before: [], steps: [] }, rendering);
  const { failure, said, renamed } = rendering;
  const trouble =
    failure && `${renderer} ${failure === 'crashed' ? 'crashed on' : 'refused'} its input\n${lastLines(said, 12)}`;
  return {
    ...change,
    rendered: { renderer, files, units: renderedUnits, renamed, trouble },
    netplan: change.by || failure ? change.netplan : netplanOf(rendering),
  };
}
