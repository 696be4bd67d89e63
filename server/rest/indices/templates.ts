import type { Template } from '../../engine/catalog/catalog.ts';
import { DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { deleteTemplates, listTemplates, putTemplate } from '../../engine/catalog/templates.ts';
import { jsonEquals } from '../../json/value.ts';
import { Members } from '../members.ts';
import type { Params } from '../params.ts';
import { ACKNOWLEDGED, type Route } from '../route.ts';
import { readStrings } from '../source-params.ts';
import { readAliases, renderAliases } from './alias-json.ts';
import { CATALOG_CHANGE_PARAMS, CATALOG_READ_PARAMS, keyedByName } from './common.ts';
import { renderSettings } from './settings-json.ts';
import { readTypedMappings, renderTypedMappings } from './typed-mappings.ts';

/** "template" is Elasticsearch 5's name for "index_patterns". */
const KEYS = ['index_patterns', 'template', 'order', 'version', 'settings', 'mappings', 'aliases'];
export const INT_RANGE = [-(2 ** 31), 2 ** 31 - 1] as const;

export const templateRoutes: readonly Route[] = [
  {
    methods: ['PUT', 'POST'],
    paths: ['/_template/{name}'],
    params: [...CATALOG_CHANGE_PARAMS, 'include_type_name', 'create', 'order'],
    takesBody: true,
    async handle({ context, params, body }) {
      const template = new Members(body.reader(), KEYS);
      await putTemplate(context, {
        kind: 'legacy',
        name: params.required('name'),
        patterns: readStrings(template.required('index_patterns', 'template')),
        order: (template.get('order') ?? params.reader('order'))?.integer(...INT_RANGE),
        version: template.get('version')?.integer(...INT_RANGE),
        ...readTypedMappings(template.get('mappings'), params),
        settings: template.get('settings')?.value,
        aliases: template.read('aliases', readAliases),
        createOnly: params.boolean('create'),
      });
      return ACKNOWLEDGED;
    },
  },
  {
    methods: ['GET', 'HEAD'],
    paths: ['/_template', '/_template/{name}'],
    params: [...CATALOG_READ_PARAMS, 'include_type_name', 'flat_settings'],
    async handle({ context, params }) {
      const templates = await listTemplates(context, params.list('name') ?? ['*'], 'legacy');
      return {
        status: templates.length === 0 && params.has('name') ? 404 : 200,
        body: keyedByName(templates, (template) => renderTemplate(template, params)),
      };
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_template/{name}'],
    params: CATALOG_CHANGE_PARAMS,
    async handle({ context, params }) {
      await deleteTemplates(context, [params.required('name')], 'legacy');
      return ACKNOWLEDGED;
    },
  },
];

function renderTemplate(template: Template, params: Params): object {
  const { order, version, patterns, settings, mappings, aliases } = template;
  const type = template.type ?? (jsonEquals(mappings, {}) ? undefined : DEFAULT_MAPPING_TYPE);
  return {
    order,
    version,
    index_patterns: patterns,
    settings: renderSettings({ index: settings }, params),
    mappings: renderTypedMappings(type, mappings, params),
    aliases: renderAliases(aliases),
  };
}
