// Writes schemas/ again. A test fails when it is stale.
import { writeFileSync } from 'node:fs';
import { jsonSchemaFiles } from '../dist/orchestrator/input/json-schemas.js';

for (const [name, content] of Object.entries(jsonSchemaFiles())) writeFileSync(`schemas/${name}`, content);
