import { Ajv } from 'ajv';
import { readJson, ROOT } from './cli.js';

export const publishedSchema = (name) =>
  new Ajv({ validateFormats: false }).compile(readJson(ROOT, 'schemas', `${name}.schema.json`));
