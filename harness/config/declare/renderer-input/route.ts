import { cidr, networkOf } from '../../../kernel/values.ts';
import { InputError } from '../../../support/errors.ts';
import type { Collector } from '../collector.ts';
import type { Value } from './value.ts';

export interface Route {
  to: string | undefined;
  via?: string | undefined;
  link?: string | undefined;
  type?: string | undefined;
  onLink?: boolean | undefined;
  /** Further words of `ip route`, with their values. */
  more: Record<string, string | undefined>;
}

export const wordsOf = (values: Record<string, string | undefined>): string[] =>
  Object.entries(values).flatMap(([word, value]) => (value === undefined ? [] : `${word} ${value}`));

function destinationOf({ to, via, more }: Route): string | undefined {
  const anyAddress = via ?? more.src;
  if (to === 'default') return anyAddress ? (anyAddress.includes(':') ? '::/0' : '0.0.0.0/0') : to;
  try {
    return to && networkOf(cidr(to));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function declareRoute(collector: Collector, source: Value, route: Route): void {
  const { via, link, type = 'unicast', onLink, more } = route;
  const to = destinationOf(route);
  if (!to) {
    source.skip('it has no destination that can be read');
    return;
  }
  const isIpv6 = to.includes(':');
  const hasLink = !/^(blackhole|unreachable|prohibit|throw)$/.test(type);
  const gateway = hasLink && via && !/^(0\.0\.0\.0|::)$/.test(via) ? via : undefined;
  const line = [
    ...(type === 'unicast' ? [] : [type]),
    to,
    ...wordsOf({
      via: gateway?.includes(':') && !isIpv6 ? `inet6 ${gateway}` : gateway,
      dev: hasLink ? link : undefined,
      ...more,
      ...(isIpv6 && { scope: undefined, metric: more.metric === '0' ? '1024' : more.metric }),
    }),
    ...(onLink && gateway ? ['onlink'] : []),
  ];
  collector.declare(source.place, { routes: [line.join(' ')] }, { link });
}
