$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [seed, data, whittle, moran, avadhani, ha, hillier, fields]
properties:
  seed: { type: integer }
  data:
    type: object
    additionalProperties: false
    required: [wheat, oranges, oranges_url]
    properties:
      wheat: &path { type: [string, "null"], minLength: 1 }
      oranges: *path
      oranges_url: { type: [string, "null"], pattern: "^https?://" }
  whittle:
    type: object
    additionalProperties: false
    required: [schemes]
    properties:
      schemes:
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [name, terms]
          properties:
            name: &name { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]*$" }
            terms:
              type: array
              minItems: 1
              items:
                type: array
                minItems: 1
                items: { type: array, minItems: 2, maxItems: 2, items: { type: integer } }
  moran:
    type: object
    additionalProperties: false
    required: [grids, replicates, permutations]
    properties:
      grids: &grids
        type: array
        minItems: 1
        uniqueItems: true
        items: &grid { type: array, minItems: 2, maxItems: 2, items: { type: integer, minimum: 1 } }
      replicates: &replicates { type: integer, minimum: 2 }
      permutations: &count { type: integer, minimum: 1 }
  avadhani: &simulation
    type: object
    additionalProperties: false
    required: [replicates]
    properties: { replicates: *replicates }
  ha:
    type: object
    additionalProperties: false
    required:
      [order, alpha, grids, replicates, chunk_size, frequencies, level, readings, growth, field_band]
    properties:
      order: &order
        { type: array, minItems: 2, maxItems: 2, items: { type: integer, minimum: 0, maximum: 9 } }
      alpha:
        type: [array, object]
        items: { type: number }
        additionalProperties: { type: number }
      grids: *grids
      replicates: *count
      chunk_size: *count
      frequencies: { type: integer, minimum: 3, maximum: 201 }
      level: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
      readings: *simulation
      growth:
        type: object
        additionalProperties: false
        required: [sides, replicates]
        properties:
          sides: { type: array, minItems: 1, uniqueItems: true, items: *count }
          replicates: *replicates
      field_band:
        type: object
        additionalProperties: false
        required: [grids, replicates]
        properties: { grids: *grids, replicates: *replicates }
  hillier:
    type: object
    additionalProperties: false
    required: [study]
    properties:
      study:
        type: object
        additionalProperties: false
        required: [grid, model, nugget, range, max_distance, replicates]
        properties:
          grid: { type: array, minItems: 2, maxItems: 2, items: { type: integer, minimum: 5, maximum: 60 } }
          model: { type: string, enum: [spherical, exponential, whittle] }
          nugget: { type: number, minimum: 0, exclusiveMaximum: 1 }
          range: &positive { type: number, exclusiveMinimum: 0 }
          max_distance: { type: number, minimum: 3, maximum: 8 }
          replicates: *replicates
  calibration:
    type: object
    additionalProperties: false
    properties: { replicates: *replicates, chunk_size: *count }
  fields:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      required: [path]
      properties:
        path: &text { type: string, minLength: 1 }
        value: *text
        row: *text
        col: *text
        x: *text
        y: *text
        group: { type: object, additionalProperties: *text }
        sheet: *text
        band: *count
        labels: { type: string, enum: [none, rows, columns, both] }
        first_row: { type: string, enum: [north, south] }
        missing: { type: array, items: *text }
        decimal: { type: string, enum: [".", ","] }
        delimiter: *text
        encoding: *text
        max_cells: *count
        spacing: { type: array, minItems: 1, maxItems: 2, items: *positive }
        trend: { type: string, enum: [none, linear, rowcol] }
        max_distance: *positive
        order: *order
        only:
          type: array
          minItems: 1
          items:
            type: string
            enum: [moran, correlogram, variogram, schemes, spectrum, points, model, plot_sizes]
        treatment: &columns { type: array, items: *text }
        covariate: *columns
        random: *columns
        nugget: { type: [boolean, string] }
