import { GetFieldCapabilitiesDocument } from './generated/admin-operations.ts';
import type {
  GetFieldCapabilitiesQuery,
  GetFieldCapabilitiesQueryVariables,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

export type CapabilitiesOptions = Omit<GetFieldCapabilitiesQueryVariables, 'index'>;
export type Capabilities = GetFieldCapabilitiesQuery['fieldCapabilities'];

export interface CapabilityReads {
  /** The types and uses of fields in all the indexes that the name stands for, with their conflicts. */
  fieldCapabilities(options?: CapabilitiesOptions): Promise<Capabilities>;
}

export const capabilityReads = (send: Send, index: string): CapabilityReads => ({
  fieldCapabilities: async (options) =>
    (await send(GetFieldCapabilitiesDocument, { ...options, index })).fieldCapabilities,
});
