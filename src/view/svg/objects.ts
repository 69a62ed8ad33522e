import { fullWord } from '../../document/terminal/style.js';
import { type Refusal, titleOf } from '../../report/common.js';
import type { ObjectsReport } from '../../report/objects.js';
import { remarksOn, ruledWords, verdictOn } from '../documents/objects.js';
import { type Graph, type GraphNode, graphOf, meaningOf, targetsOf } from '../dot/graph.js';
import { board, type Placement, type Side } from './board.js';
import { type Box, heightOf, ROW, type Row, rowTop } from './box.js';
import { type Figure, heading, type Pen, paragraph, shortened, stack } from './figure.js';
import { FILL, INK, ROLE_FILLS } from './palette.js';
import { ruler } from './ruler.js';

const GAP = 16;
const PENS: readonly Pen[] = [{ colour: INK.quiet, anchor: 'end' }, { bold: true }, {}, {}];

function boxOf({ object, title, rows }: GraphNode, graph: Graph, bits: number): Box {
  const rowOf = (word: GraphNode['rows'][number]): Row => {
    if (typeof word === 'string') return { cells: [word], fill: FILL.faded };
    const { offset, name, value, role, target } = word;
    return {
      cells: [`+${offset}`, shortened(name, 24), fullWord(value, bits), shortened(meaningOf(word, graph), 38)],
      fill: ROLE_FILLS[role],
      ...(role === 'padding' && { hatched: true, colour: INK.quiet }),
      link: target === undefined ? undefined : { to: target, kind: 'reference' },
    };
  };
  return { id: object.address, title, aside: object.address, rows: rows.map(rowOf) };
}

/** The root and what continues it, such as a list's spine, go down the left; what they hold goes on the right. */
function arrange(graph: Graph, report: ObjectsReport): Placement[] {
  const [root] = graph.nodes.values();
  const link = { to: root.object.address, kind: 'reference' } as const;
  const reference = { rows: [{ cells: [`reference ${fullWord(report.root, report.bits)}`], colour: INK.plain, link }] };
  const placements: Placement[] = [{ box: reference, side: 0, y: 0 }];
  const free = [ROW + GAP, 0];
  const claimed = new Set([root]);
  const claimChildren = (node: GraphNode): GraphNode[] =>
    targetsOf(node).flatMap((target) => {
      const child = graph.nodes.get(target);
      return child !== undefined && !claimed.has(child) && claimed.add(child) ? child : [];
    });
  const pending: { node: GraphNode; side: Side; level: number }[] = [{ node: root, side: 0, level: 0 }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, side, level } = next;
    const box = boxOf(node, graph, report.bits);
    const children = claimChildren(node);
    const last = children.at(-1);
    const spine = side === 0 && last?.object.type === node.object.type ? last : undefined;
    const topOf = ({ object }: GraphNode): number =>
      rowTop(
        box,
        box.rows.findIndex((row) => row.link?.to === object.address),
      );
    // A box on the left waits until its first arrow can run straight across.
    const first = side === 0 ? children.find((child) => child !== spine) : undefined;
    const y = Math.max(free[side], level, first === undefined ? 0 : free[1] - topOf(first));
    placements.push({ box, side, y });
    free[side] = y + heightOf(box) + GAP;
    for (const child of children.reverse())
      pending.push({ node: child, side: child === spine ? 0 : 1, level: y + topOf(child) });
  }
  return placements;
}

export function objectsHeadline(report: ObjectsReport, label = titleOf(report)): string {
  return `${label}: ${shortened(report.datum, 76)}`;
}

export function objectsFigure(report: ObjectsReport, all: boolean, label?: string): Figure {
  const graph = graphOf(report, all);
  return stack(
    [
      heading(objectsHeadline(report, label), [`It ${verdictOn(report)}.`, ...remarksOn(report)]),
      ...[...ruledWords(report)].map(([caption, fields]) => ruler(caption, fields, report.bits)),
      ...(graph.nodes.size === 0 ? [] : [board(arrange(graph, report), PENS)]),
      ...(graph.footer === undefined ? [] : [paragraph(graph.footer, { colour: INK.quiet })]),
    ],
    18,
  );
}

export function refusalFigure(refusal: Refusal): Figure {
  return stack([heading(titleOf(refusal)), paragraph(shortened(refusal.error, 600), { colour: INK.error })], 2);
}
