/** The script of the page of drawings. */
import type { PageData } from '../data.js';
import { Inspector } from './inspector.js';
import { Viewer } from './viewer.js';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const inspector = new Inspector();
const viewer = new Viewer(data, inspector);
document.body.append(...viewer.parts, inspector.root);
document.addEventListener('keydown', (event) => viewer.onKey(event));
viewer.start();
