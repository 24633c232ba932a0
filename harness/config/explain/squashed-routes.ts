import { Section } from '../../scenario/systemd/section.ts';
import { placeText } from '../../support/errors.ts';
import { groupBy } from '../../support/text.ts';
import { appliedUnits, type Cause, type Facts, isMissingRoute, spelled } from './cause.ts';

/** A [Route] section is one route: of a repeated key only the last value counts. */
export function squashedRoutes(facts: Facts): Cause[] {
  return appliedUnits(facts).flatMap(({ link, unit }) =>
    Section.of(unit.settings)
      .each('Route')
      .flatMap((section): Cause[] => {
        const byKey = groupBy(
          section.known.map(({ setting }) => setting).filter(({ key }) => /^(Destination|Gateway)$/.test(key)),
          ({ key }) => key,
        );
        const repeated = [...byKey].filter(([, settings]) => new Set(settings.map(({ value }) => value)).size > 1);
        if (repeated.length === 0) return [];
        const values = [...byKey.values()].flat().map(({ value }) => spelled(value));
        const keys = repeated.map(([key]) => `${key}=`).join(' and ');
        return [
          {
            text: `the [Route] at ${placeText(section.source.place)} repeats ${keys}; a section is one route, so each route needs its own`,
            explains: (check) =>
              isMissingRoute(check, link) &&
              values.includes(String(check.pattern.via ?? check.pattern.dst)) &&
              (check.pattern.dst === 'default' || values.includes(String(check.pattern.dst))) &&
              // A route that is there but for another attribute was not lost.
              !facts.state.routes.some(({ dst, via }) => dst === check.pattern.dst && via === check.pattern.via),
          },
        ];
      }),
  );
}
