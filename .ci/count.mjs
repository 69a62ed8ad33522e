// Prints the counts in vitest's JSON report. Here every runtime is installed, so a skipped test has failed.
import { readFileSync } from 'node:fs';

const { testResults: files } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const tests = files.flatMap((file) => file.assertionResults);
const hasFailed = ({ status }) => status === 'failed';
const skipped = tests.filter((test) => test.status !== 'passed' && !hasFailed(test));
const brokenFiles = files.filter((file) => hasFailed(file) && !file.assertionResults.some(hasFailed));
const failed = tests.filter(hasFailed).length + skipped.length + brokenFiles.length;

for (const { fullName } of skipped) console.log(`skipped: ${fullName}`);
console.log(`${tests.filter(({ status }) => status === 'passed').length} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
