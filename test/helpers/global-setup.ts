import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compileSources } from './compiled.js';

export default async function setup(project) {
  await compileSources();
  project.onTestsRerun(compileSources);
  const shared = mkdtempSync(join(tmpdir(), 'layout-shared-'));
  project.provide('sharedDirectory', shared);
  return () => rmSync(shared, { recursive: true, force: true });
}
