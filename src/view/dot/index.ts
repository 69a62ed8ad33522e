import { spellOut } from '../../document/escape.js';
import { fullWord } from '../../document/terminal/style.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { DiffReport } from '../../report/diff.js';
import type { ObjectsReport } from '../../report/objects.js';
import type { DecodeReport } from '../../report/readings.js';
import { phraseOf } from '../../report/readings.js';
import { LayoutError } from '../../support/errors.js';
import { labelOf } from '../documents/readings.js';
import type { Presentation, RenderOptions } from '../presentation.js';
import { shortened } from '../svg/figure.js';
import { FILL, INK, PAPER, ROLE_FILLS } from '../svg/palette.js';
import { type Graph, type GraphNode, graphOf, groupTitle, meaningOf } from './graph.js';
import { bitsLabel, cell, escapeDot, tableLabel, titleCell } from './labels.js';

/** `id` starts the names of its nodes, since two targets may use the same addresses. */
function* cluster(id: string, title: readonly string[], statements: Iterable<string>): Generator<string> {
  const label = title.map((line) => `${escapeDot(line)}<br align="left"/>`).join('');
  yield `  subgraph cluster_${id} {\n    label=<${label}>;\n`;
  for (const statement of statements) yield `    ${statement};\n`;
  yield '  }\n';
}

function blockLabel({ object, title, rows }: GraphNode, graph: Graph, bits: number): string {
  const words = rows.map((word, i) => {
    if (typeof word === 'string') return cell(word, `colspan="4" bgcolor="${FILL.faded}"`);
    const texts = [`+${word.offset}`, word.name, fullWord(word.value, bits), meaningOf(word, graph)];
    const fill = `bgcolor="${ROLE_FILLS[word.role]}"`;
    const ports = [` port="b${i}"`, '', '', ` port="w${i}"`];
    return texts.map((text, n) => cell(spellOut(text), fill + ports[n])).join('');
  });
  return tableLabel([titleCell(`${title}, at ${object.address}`, 4), ...words]);
}

function* objectStatements(id: string, report: ObjectsReport, graph: Graph): Generator<string> {
  const word = fullWord(report.root, report.bits);
  if (graph.nodes.size === 0) return yield `${id} [label=${bitsLabel(`word ${word}`, report.rootFields)}]`;
  const addresses = new Map([...graph.nodes.keys()].map((address, index) => [address, index]));
  yield `${id} [label=${tableLabel([cell('reference'), cell(word, 'port="word"')])}]`;
  yield `${id}:word:e -> ${id}_${report.objects.at(0).address}:top:w`;
  for (const [address, node] of graph.nodes) {
    yield `${id}_${address} [label=${blockLabel(node, graph, report.bits)}]`;
    for (const [i, row] of node.rows.entries()) {
      const target = typeof row === 'string' ? undefined : row.target;
      const order = addresses.get(target ?? '');
      if (order === undefined) continue;
      // An arrow to an earlier block leaves on the near side, so that it need not cross its own.
      const ends =
        target === address
          ? [`w${i}:e`, 'e']
          : order < (addresses.get(address) ?? 0)
            ? [`b${i}:w`, 'e']
            : [`w${i}:e`, 'w'];
      yield `${id}_${address}:${ends[0]} -> ${id}_${target}:top:${ends[1]}`;
    }
  }
}

function layoutCluster(id: string, label: string, report: ObjectsReport | Refusal, all: boolean): Iterable<string> {
  if (isRefusal(report))
    return cluster(id, [label], [`${id} [fontcolor="${INK.error}", label=<${escapeDot(report.error)}>]`]);
  const graph = graphOf(report, all);
  const title = [`${label}: ${shortened(report.datum, 80)}`, ...(graph.footer === undefined ? [] : [graph.footer])];
  return cluster(id, title, objectStatements(id, report, graph));
}

function* diffClusters({ groups }: DiffReport, all: boolean): Generator<string> {
  for (const [i, group] of groups.entries()) yield* layoutCluster(`t${i}`, groupTitle(group), group.report, all);
}

function* decodeClusters(reports: readonly DecodeReport[]): Generator<string> {
  for (const [i, report] of reports.entries()) {
    for (const [n, word] of report.words.entries()) {
      const id = `t${i}_${n}`;
      const statements = word.readings.flatMap((reading, r) => [
        `${id}_${r} [label=${bitsLabel(phraseOf(reading), reading.fields)}]`,
        `${id} -> ${id}_${r}:top:w${r === 0 ? '' : ' [style=dashed, label="or"]'}`,
      ]);
      yield* cluster(
        id,
        [titleOf(report), ...(n === 0 ? (report.notes ?? []) : [])],
        [`${id} [label=${tableLabel([cell(labelOf(word, report.bits))])}]`, ...statements],
      );
    }
  }
}

function* digraph(clusters: Iterable<string>): Generator<string> {
  const font = 'fontname="Courier", fontsize=11';
  yield 'digraph layout {\n';
  yield `  graph [rankdir=LR, ranksep=0.7, labeljust=l, bgcolor="${PAPER}", color="${INK.rule}", ${font}];\n`;
  yield `  node [shape=plain, ${font}];\n`;
  yield `  edge [color="${INK.reference}", arrowsize=0.8, ${font}];\n`;
  yield* clusters;
  yield '}\n';
}

function* objectClusters(reports: readonly (ObjectsReport | Refusal)[], all: boolean): Generator<string> {
  for (const [i, report] of reports.entries()) yield* layoutCluster(`t${i}`, titleOf(report), report, all);
}

export function render(presentation: Presentation, { all }: RenderOptions): Iterable<string> {
  switch (presentation.kind) {
    case 'objects':
      return digraph(objectClusters(presentation.reports, all));
    case 'diff':
      return digraph(diffClusters(presentation.report, all));
    case 'decode':
      return digraph(decodeClusters(presentation.reports));
    default:
      throw new LayoutError(`a ${presentation.kind} report cannot be drawn as dot`);
  }
}
