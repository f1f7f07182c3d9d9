openapi: 3.1.0
info:
  title: Fewlabels
  description: 'Fewlabels keeps the covariates of many rows, says which few to measure, and fits a GLM to the results.


    1. Upload covariates: `POST /v1/datasets`.

    2. Say what is measured: `POST /v1/studies`.

    3. Ask for rows, a `pilot` first and `optimal` ones after: `POST /v1/studies/{study_id}/batches`.

    4. Send their results: `POST /v1/studies/{study_id}/measurements`.

    5. Read the coefficients: `GET /v1/studies/{study_id}/fit`. Go back to 3 until they are precise enough.


    Ids are strings, and times are ISO 8601 in UTC. An unknown field or parameter is refused. Each operation''s

    `x-role` is the least role that its token needs; until a token exists, the server''s own machine needs none.

    '
  version: 2.0.0
paths:
  /v1/studies/{study_id}/measurements:
    post:
      tags:
      - measurements
      summary: Post Measurements
      description: 'Record values and outcomes, as JSON or as a filled worksheet. One fault refuses them all.


        Any row of the pool may be measured, in a batch or not, claimed or not.'
      operationId: post_measurements
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: id_column
        in: query
        required: false
        schema:
          description: 'The column of row ids. Default: one called `id` or `row_id`.'
          title: Id Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The column of row ids. Default: one called `id` or `row_id`.'
      - name: sheet
        in: query
        required: false
        schema:
          description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
            expected

            columns, or else the largest that is no codebook.'
          title: Sheet
          type: string
          minLength: 1
          maxLength: 500
        description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
          expected

          columns, or else the largest that is no codebook.'
      - name: encoding
        in: query
        required: false
        schema:
          description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else
            UTF-8, or

            else the code page that the text fits.'
          title: Encoding
          type: string
          minLength: 1
          maxLength: 500
        description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else UTF-8,
          or

          else the code page that the text fits.'
      - name: delimiter
        in: query
        required: false
        schema:
          description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or
            one ASCII

            mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
          title: Delimiter
          type: string
          minLength: 1
          maxLength: 500
        description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or one
          ASCII

          mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
      - name: decimal
        in: query
        required: false
        schema:
          description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
          title: Decimal
          enum:
          - .
          - ','
          type: string
        description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
      - name: header
        in: query
        required: false
        schema:
          description: 'Whether the table starts with column names. Default: a first row of numbers is data, and
            the columns

            are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
          title: Header
          type: boolean
        description: 'Whether the table starts with column names. Default: a first row of numbers is data, and the
          columns

          are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
      - name: skip_rows
        in: query
        required: false
        schema:
          description: How many lines stand above the table.
          title: Skip Rows
          type: integer
          maximum: 2147483647
          minimum: 0
        description: How many lines stand above the table.
      - name: header_rows
        in: query
        required: false
        schema:
          description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
            the

            columns apart.'
          title: Header Rows
          type: integer
          maximum: 20
          minimum: 1
        description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
          the

          columns apart.'
      - name: last_line
        in: query
        required: false
        schema:
          description: The line on which the table ends.
          title: Last Line
          type: integer
          maximum: 2147483647
          minimum: 1
        description: The line on which the table ends.
      - name: skip_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line to leave out; repeat the parameter for each.
          default: []
          title: Skip Lines
        description: A line to leave out; repeat the parameter for each.
      - name: keep_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
          default: []
          title: Keep Lines
        description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
      - name: row_labels
        in: query
        required: false
        schema:
          description: Whether each row of a text file starts with a label that the header does not name, as from
            R.
          title: Row Labels
          type: boolean
        description: Whether each row of a text file starts with a label that the header does not name, as from
          R.
      - name: percent
        in: query
        required: false
        schema:
          description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
          title: Percent
          enum:
          - fraction
          - points
          type: string
        description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
      - name: fill_merged
        in: query
        required: false
        schema:
          description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
            and a merged

            result is refused.'
          title: Fill Merged
          type: boolean
        description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
          and a merged

          result is refused.'
      - name: leading_zeros
        in: query
        required: false
        schema:
          description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
          title: Leading Zeros
          type: boolean
        description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
      - name: date_order
        in: query
        required: false
        schema:
          description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
            Dates

            with dots are day first.'
          title: Date Order
          enum:
          - dmy
          - mdy
          type: string
        description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
          Dates

          with dots are day first.'
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
          default: []
          title: Missing
        description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
      - name: types
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00
            is hours.
          default: []
          title: Types
        description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00 is
          hours.
      - name: dry_run
        in: query
        required: false
        schema:
          type: boolean
          description: Show what would happen, and store nothing.
          default: false
          title: Dry Run
        description: Show what would happen, and store nothing.
      - name: value_column
        in: query
        required: false
        schema:
          description: 'The column of values. Default: one called `value`, or as the study''s response.'
          title: Value Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The column of values. Default: one called `value`, or as the study''s response.'
      - name: qualifier_column
        in: query
        required: false
        schema:
          description: 'The column whose `<` or `>` makes a value a limit, or `none`. Default: one found by its
            name or its

            signs, which may also be `U`, `ND`, or a yes or no under a name such as `detected`.'
          title: Qualifier Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The column whose `<` or `>` makes a value a limit, or `none`. Default: one found by its name
          or its

          signs, which may also be `U`, `ND`, or a yes or no under a name such as `detected`.'
      - name: mode
        in: query
        required: false
        schema:
          description: The mode of every measurement that names none.
          title: Mode
          enum:
          - correction
          - replicate
          - second
          type: string
        description: The mode of every measurement that names none.
      - name: reason
        in: query
        required: false
        schema:
          description: The reason of every correction that gives none.
          title: Reason
          type: string
          maxLength: 10000
        description: The reason of every correction that gives none.
      - name: response
        in: query
        required: false
        schema:
          description: 'The response of every measurement that names none, and of a column `value`. Default: the
            first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'The response of every measurement that names none, and of a column `value`. Default: the first.'
      - name: force
        in: query
        required: false
        schema:
          type: boolean
          description: Take a file that seems to be for other rows or another study, reading its ids as they stand.
          default: false
          title: Force
        description: Take a file that seems to be for other rows or another study, reading its ids as they stand.
      - name: recorded_by
        in: query
        required: false
        schema:
          description: Who the history names, on a server without tokens. Otherwise it names the token.
          title: Recorded By
          type: string
          minLength: 1
          maxLength: 500
        description: Who the history names, on a server without tokens. Otherwise it names the token.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Recorded'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/measurement_conflict-or-wrong_worksheet-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-invalid_measurements-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: technician
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewMeasurements'
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
            example: 'id,value

              A-17,3.2

              '
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - measurements
      summary: List Measurements
      description: 'The measurements that stand: neither corrected nor retracted.'
      operationId: list_measurements
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Measurement_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/imports:
    post:
      tags:
      - measurements
      summary: Import Responses
      description: Record the responses that a column of the dataset already holds. Empty cells are passed over.
      operationId: import_responses
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: value_column
        in: query
        required: false
        schema:
          description: 'As for a file: the same as `column`.'
          title: Value Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'As for a file: the same as `column`.'
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Import'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Recorded'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/measurement_conflict-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-invalid_measurements-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/retractions:
    post:
      tags:
      - measurements
      summary: Retract
      description: Withdraw a measurement or an outcome, or undo a whole submission. It stays in the history.
      operationId: retract
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Retraction'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Changed'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: technician
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/submissions:
    get:
      tags:
      - measurements
      summary: List Submissions
      description: The uploads, imports and posts that stored anything, newest first. Each can be undone.
      operationId: list_submissions
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Submission_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/history:
    get:
      tags:
      - measurements
      summary: List History
      description: Who recorded what, and when.
      operationId: list_history
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      - name: row_id
        in: query
        required: false
        schema:
          description: Only this row's events.
          title: Row Id
          type: string
          maxLength: 10000
        description: Only this row's events.
      - name: response
        in: query
        required: false
        schema:
          description: 'Leave out the results of other responses. Default: show all.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Leave out the results of other responses. Default: show all.'
      - name: submission_id
        in: query
        required: false
        schema:
          description: Only this submission's events, and those that undid it.
          title: Submission Id
          type: string
          minLength: 1
          maxLength: 500
        description: Only this submission's events, and those that undid it.
      - name: after
        in: query
        required: false
        schema:
          type: integer
          maximum: 2147483647
          minimum: 0
          description: Only events with a higher number.
          default: 0
          title: After
        description: Only events with a higher number.
      - name: order
        in: query
        required: false
        schema:
          enum:
          - oldest
          - newest
          type: string
          description: Which come first.
          default: oldest
          title: Order
        description: Which come first.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Event_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/export:
    get:
      tags:
      - measurements
      summary: Export Measurements
      description: 'One line for each row with a result, with its covariates and its weight: enough to refit anywhere.'
      operationId: export_measurements
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: format
        in: query
        required: false
        schema:
          enum:
          - csv
          - xlsx
          type: string
          description: '`xlsx` keeps ids as text in a spreadsheet.'
          default: csv
          title: Format
        description: '`xlsx` keeps ids as text in a spreadsheet.'
      responses:
        '200':
          description: The table, in the format asked for.
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/batches:
    post:
      tags:
      - batches
      summary: Create Batch
      description: 'Choose rows to measure: a pilot first, then optimal batches.'
      operationId: create_batch
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: prefer
        in: header
        required: false
        schema:
          description: '`respond-async` answers 202 at once, with a draw to poll.'
          title: Prefer
          type: string
        description: '`respond-async` answers 202 at once, with a draw to poll.'
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewBatch'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '202':
          description: The draw has begun; `Location` says where to follow it.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Draw'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/pilot_needed-or-pool_exhausted-or-budget_exceeded-or-fit_failed-or-source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: technician
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - batches
      summary: List Batches
      description: A study's batches without their items, oldest first.
      operationId: list_batches
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_BatchSummary_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/batches/{batch_id}:
    get:
      tags:
      - batches
      summary: Get Batch
      description: A batch, with the present status of each item.
      operationId: get_batch
      parameters:
      - name: batch_id
        in: path
        required: true
        schema:
          type: string
          description: The batch's id.
          examples:
          - ba_3c8d10f6e97a2b54
          title: Batch Id
        description: The batch's id.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/batches/{batch_id}/worksheet:
    get:
      tags:
      - batches
      summary: Get Worksheet
      description: The batch as a sheet to fill in, and to post back as measurements.
      operationId: get_worksheet
      parameters:
      - name: batch_id
        in: path
        required: true
        schema:
          type: string
          description: The batch's id.
          examples:
          - ba_3c8d10f6e97a2b54
          title: Batch Id
        description: The batch's id.
      - name: format
        in: query
        required: false
        schema:
          enum:
          - csv
          - xlsx
          - label-studio
          type: string
          description: '`xlsx` keeps ids as text in a spreadsheet. `label-studio` is a JSON list of that tool''s
            tasks.'
          default: csv
          title: Format
        description: '`xlsx` keeps ids as text in a spreadsheet. `label-studio` is a JSON list of that tool''s tasks.'
      responses:
        '200':
          description: The table, in the format asked for.
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: array
                items:
                  type: object
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/labeling-config:
    get:
      tags:
      - batches
      summary: Get Labeling Config
      description: For a Label Studio project, to show the tasks of this study's batches.
      operationId: get_labeling_config
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      responses:
        '200':
          description: The config.
          content:
            application/xml:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/batches/{batch_id}/cancellation:
    post:
      tags:
      - batches
      summary: Cancel Batch
      description: Return the batch's pending rows to the pool and the budget. Late results are still taken.
      operationId: cancel_batch
      parameters:
      - name: batch_id
        in: path
        required: true
        schema:
          type: string
          description: The batch's id.
          examples:
          - ba_3c8d10f6e97a2b54
          title: Batch Id
        description: The batch's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Cancellation'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/draws/{draw_id}:
    get:
      tags:
      - batches
      summary: Get Draw
      description: How far a background draw has come. One whose server died ends as `failed`, having spent nothing.
      operationId: get_draw
      parameters:
      - name: draw_id
        in: path
        required: true
        schema:
          type: string
          description: The draw's id.
          examples:
          - dr_71f5c3a80d9e46b2
          title: Draw Id
        description: The draw's id.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Draw'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/claims:
    post:
      tags:
      - claims
      summary: Create Claim
      description: Take the next items. Nobody else is offered them until the lease ends.
      operationId: create_claim
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewClaim'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Claim'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: technician
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - claims
      summary: List Claims
      description: The claims that still hold an item.
      operationId: list_claims
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Claim_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/claims/{claim_id}:
    get:
      tags:
      - claims
      summary: Get Claim
      description: A claim, with the items it still holds.
      operationId: get_claim
      parameters:
      - name: claim_id
        in: path
        required: true
        schema:
          type: string
          description: The claim's id.
          examples:
          - cl_e24a6b9f07c1d853
          title: Claim Id
        description: The claim's id.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Claim'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    delete:
      tags:
      - claims
      summary: Release Claim
      description: Return the claim's items to the queue.
      operationId: release_claim
      parameters:
      - name: claim_id
        in: path
        required: true
        schema:
          type: string
          description: The claim's id.
          examples:
          - cl_e24a6b9f07c1d853
          title: Claim Id
        description: The claim's id.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: technician
      security:
      - bearer: []
      - basic: []
  /v1/claims/{claim_id}/renewal:
    post:
      tags:
      - claims
      summary: Renew Claim
      description: Extend the lease. An expired claim gets back the items that nobody has taken since.
      operationId: renew_claim
      parameters:
      - name: claim_id
        in: path
        required: true
        schema:
          type: string
          description: The claim's id.
          examples:
          - cl_e24a6b9f07c1d853
          title: Claim Id
        description: The claim's id.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Renewal'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Claim'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/claim_expired'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: technician
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/fit:
    get:
      tags:
      - fits
      summary: Get Fit
      description: The coefficients and their covariance. Read `warnings` before trusting them.
      operationId: get_fit
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Fit'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/trials:
    post:
      tags:
      - fits
      summary: Try Model
      description: The fit under another model, beside the present one. Stores nothing; `PATCH` the study to keep
        it.
      operationId: try_model
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewTrial'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trial'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/residuals:
    get:
      tags:
      - fits
      summary: List Residuals
      description: Each measured row against the fit.
      operationId: list_residuals
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Residual_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/forecast:
    get:
      tags:
      - fits
      summary: Get Forecast
      description: The standard errors to expect after more rows, and how many more reach the target.
      operationId: get_forecast
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: more
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 50
          description: 'Numbers of further rows; repeat the parameter for each. Default: ½, 1 and 2 times those
            measured.'
          default: []
          title: More
        description: 'Numbers of further rows; repeat the parameter for each. Default: ½, 1 and 2 times those measured.'
      - name: method
        in: query
        required: false
        schema:
          description: 'How they would be chosen. Default: as a draw would.'
          title: Method
          enum:
          - sample
          - osumc
          - poisson
          - design
          - assisted
          type: string
        description: 'How they would be chosen. Default: as a draw would.'
      - name: target_se
        in: query
        required: false
        schema:
          description: 'Default: the study''s.'
          title: Target Se
          type: number
          exclusiveMinimum: 0
        description: 'Default: the study''s.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Forecast'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/predictions:
    post:
      tags:
      - fits
      summary: Predict Rows
      description: The expected response with intervals, for rows of the pool or for new covariates. Stores nothing.
      operationId: predict_rows
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewPredictions'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictions'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/contrasts:
    post:
      tags:
      - fits
      summary: Estimate Contrasts
      description: Weighted sums of coefficients, such as the difference between two levels. Stores nothing.
      operationId: estimate_contrasts
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewContrasts'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contrasts'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/ranking:
    get:
      tags:
      - fits
      summary: Rank Rows
      description: The unmeasured rows that are predicted highest, or lowest.
      operationId: rank_rows
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: order
        in: query
        required: false
        schema:
          enum:
          - high
          - low
          type: string
          description: Which predictions come first.
          default: high
          title: Order
        description: Which predictions come first.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many rows.
          default: 100
          title: Limit
        description: How many rows.
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: label
        in: query
        required: false
        schema:
          description: 'With several classes: the one whose chance is ranked. Default: the last.'
          title: Label
          type: string
          minLength: 1
          maxLength: 500
        description: 'With several classes: the one whose chance is ranked. Default: the last.'
      - name: where
        in: query
        required: false
        schema:
          description: 'Rank only the rows that match: a draw''s filter, as JSON.'
          title: Where
          type: string
          maxLength: 10000
        description: 'Rank only the rows that match: a draw''s filter, as JSON.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Ranking'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/ranking/export:
    get:
      tags:
      - fits
      summary: Export Ranking
      description: The same as a file.
      operationId: export_ranking
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: format
        in: query
        required: false
        schema:
          enum:
          - csv
          - xlsx
          type: string
          description: '`xlsx` keeps ids as text in a spreadsheet.'
          default: csv
          title: Format
        description: '`xlsx` keeps ids as text in a spreadsheet.'
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: order
        in: query
        required: false
        schema:
          enum:
          - high
          - low
          type: string
          description: Which predictions come first.
          default: high
          title: Order
        description: Which predictions come first.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many rows.
          default: 100
          title: Limit
        description: How many rows.
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: label
        in: query
        required: false
        schema:
          description: 'With several classes: the one whose chance is ranked. Default: the last.'
          title: Label
          type: string
          minLength: 1
          maxLength: 500
        description: 'With several classes: the one whose chance is ranked. Default: the last.'
      - name: where
        in: query
        required: false
        schema:
          description: 'Rank only the rows that match: a draw''s filter, as JSON.'
          title: Where
          type: string
          maxLength: 10000
        description: 'Rank only the rows that match: a draw''s filter, as JSON.'
      responses:
        '200':
          description: The table, in the format asked for.
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/mean:
    get:
      tags:
      - fits
      summary: Get Means
      description: The pool's mean or prevalence, overall or by the values of a column.
      operationId: get_means
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` and `assisted` hold whatever the model; `unweighted` averages the model''s predictions.

            Default: the study''s, or `weighted` in place of `unweighted`.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` and `assisted` hold whatever the model; `unweighted` averages the model''s predictions.

          Default: the study''s, or `weighted` in place of `unweighted`.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: by
        in: query
        required: false
        schema:
          description: A column with few values, for one mean of each.
          title: By
          type: string
          minLength: 1
          maxLength: 500
        description: A column with few values, for one mean of each.
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Means'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed-or-source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies:
    post:
      tags:
      - studies
      summary: Create Study
      description: Say what will be measured, and which columns should explain it.
      operationId: create_study
      parameters:
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewStudy'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - studies
      summary: List Studies
      description: The studies that the token may see.
      operationId: list_studies
      parameters:
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      - name: dataset_id
        in: query
        required: false
        schema:
          description: Only this dataset's studies.
          title: Dataset Id
          type: string
          minLength: 1
          maxLength: 500
        description: Only this dataset's studies.
      - name: search
        in: query
        required: false
        schema:
          description: Words that must each be in the name of the study, its dataset or a response; or a study's
            id.
          title: Search
          type: string
          maxLength: 200
        description: Words that must each be in the name of the study, its dataset or a response; or a study's id.
      - name: archived
        in: query
        required: false
        schema:
          description: 'Only those that are archived, or only those that are not. Default: both.'
          title: Archived
          type: boolean
        description: 'Only those that are archived, or only those that are not. Default: both.'
      - name: order
        in: query
        required: false
        schema:
          enum:
          - oldest
          - waiting
          type: string
          description: '`waiting` puts studies with pending rows first, and otherwise the latest to have changed.'
          default: oldest
          title: Order
        description: '`waiting` puts studies with pending rows first, and otherwise the latest to have changed.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Study_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}:
    get:
      tags:
      - studies
      summary: Get Study
      description: A study's model, terms and progress.
      operationId: get_study
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    patch:
      tags:
      - studies
      summary: Change Study
      description: 'Change the name, the limits, the default estimator, or any part of the model.


        Measurements, waiting rows, claims and the budget stay. Earlier revisions keep the model of their time.'
      operationId: change_study
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: seen_revision
        in: query
        required: false
        schema:
          description: The study's `revision` when it was read. The change is refused if the model has changed since.
          title: Seen Revision
          type: integer
          minimum: 0
        description: The study's `revision` when it was read. The change is refused if the model has changed since.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StudyChange'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/out_of_date-or-source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    delete:
      tags:
      - studies
      summary: Delete Study
      description: Delete a study with its batches and measurements. The dataset stays.
      operationId: delete_study
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: confirm
        in: query
        required: false
        schema:
          type: boolean
          description: Needed when measurements would be deleted.
          default: false
          title: Confirm
        description: Needed when measurements would be deleted.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/confirmation_needed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/status:
    get:
      tags:
      - studies
      summary: Get Status
      description: 'What to do next: draw a pilot, measure, draw again, or stop.'
      operationId: get_status
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/row:
    get:
      tags:
      - studies
      summary: Get Row
      description: 'One row of the pool, with its state and its measurements.


        A token for one study is not shown the covariates of a row that the study has never touched.'
      operationId: get_row
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: row_id
        in: query
        required: true
        schema:
          type: string
          minLength: 1
          maxLength: 10000
          description: The id, exactly as in the dataset.
          title: Row Id
        description: The id, exactly as in the dataset.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyRow'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/exclusions:
    post:
      tags:
      - studies
      summary: Exclude Rows
      description: Leave rows out of fits, draws and claims. Their measurements are kept.
      operationId: exclude_rows
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RowSelection'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Changed'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - studies
      summary: List Exclusions
      description: The rows that are excluded now, the latest first.
      operationId: list_exclusions
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Exclusion_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/restorations:
    post:
      tags:
      - studies
      summary: Restore Rows
      description: Undo an exclusion.
      operationId: restore_rows
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RowSelection'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Changed'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/exclusions/suspects:
    post:
      tags:
      - studies
      summary: Exclude Suspects
      description: Exclude the rows that hold the study's `suspect_values`. Their measurements are kept.
      operationId: exclude_suspects
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SuspectSelection'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Changed'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/restorations/suspects:
    post:
      tags:
      - studies
      summary: Restore Suspects
      description: Restore the rows that hold a suspect value.
      operationId: restore_suspects
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SuspectSelection'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Changed'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/questions:
    post:
      tags:
      - questions
      summary: Add Question
      description: Ask something more. The rows measured so far answer it at once, and later batches aim at it too.
      operationId: add_question
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewQuestion'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Question'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - questions
      summary: List Questions
      description: In the order in which they were asked.
      operationId: list_questions
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Question_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/questions/{name}:
    get:
      tags:
      - questions
      summary: Get Question
      description: One question, without its answer.
      operationId: get_question
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Question'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    patch:
      tags:
      - questions
      summary: Change Question
      description: Change its target, or any other part. Every measurement still counts.
      operationId: change_question
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/QuestionChange'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Question'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    delete:
      tags:
      - questions
      summary: Delete Question
      description: Batches no longer aim at it. No measurement is lost.
      operationId: delete_question
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/questions/{name}/answer:
    get:
      tags:
      - questions
      summary: Get Answer
      description: Its estimates and their intervals. An item that has none yet says why.
      operationId: get_answer
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'Default: the question''s.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'Default: the question''s.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The answer as it was then. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The answer as it was then. Default: the latest.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/QuestionAnswer'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/questions/{name}/forecast:
    get:
      tags:
      - questions
      summary: Get Question Forecast
      description: How many more rows its target takes. For a yes or no, or a class, that can be told before any
        label.
      operationId: get_question_forecast
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      - name: target_margin
        in: query
        required: false
        schema:
          description: 'Default: the question''s.'
          title: Target Margin
          type: number
          exclusiveMinimum: 0
        description: 'Default: the question''s.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/QuestionForecast'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/responses:
    post:
      tags:
      - studies
      summary: Add Response
      description: Measure one more thing on the same rows. Rows that are waiting, and all later batches, ask for
        it.
      operationId: add_response
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewResponse'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyResponse'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - studies
      summary: List Responses
      description: Each response with its model and progress, the first one first.
      operationId: list_responses
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_StudyResponse_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/responses/{name}:
    get:
      tags:
      - studies
      summary: Get Response
      description: One response's model and progress.
      operationId: get_response
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The response's name.
          examples:
          - purity
          title: Name
        description: The response's name.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyResponse'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    patch:
      tags:
      - studies
      summary: Change Response
      description: Change its name, any part of its model, its default estimator or its target. The others stay.
      operationId: change_response
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The response's name.
          examples:
          - purity
          title: Name
        description: The response's name.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ResponseChange'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyResponse'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    delete:
      tags:
      - studies
      summary: Remove Response
      description: Stop measuring it. Its questions go, and its results stay only in the history. Not the first
        one.
      operationId: remove_response
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The response's name.
          examples:
          - purity
          title: Name
        description: The response's name.
      - name: confirm
        in: query
        required: false
        schema:
          type: boolean
          description: Needed when measurements would be deleted.
          default: false
          title: Confirm
        description: Needed when measurements would be deleted.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/confirmation_needed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/responses/{name}/requeue:
    post:
      tags:
      - studies
      summary: Requeue Rows
      description: Ask for this response of the rows that were taken without it, as a batch that costs no budget.
      operationId: requeue_rows
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The response's name.
          examples:
          - purity
          title: Name
        description: The response's name.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Requeue'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/pool_exhausted-or-interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: technician
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/second-readings/worksheet:
    get:
      tags:
      - measurements
      summary: Get Second Worksheet
      description: The rows that wait for the caller's second reading, as a sheet to fill in and post back.
      operationId: get_second_worksheet
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: format
        in: query
        required: false
        schema:
          enum:
          - csv
          - xlsx
          type: string
          description: '`xlsx` keeps ids as text in a spreadsheet.'
          default: csv
          title: Format
        description: '`xlsx` keeps ids as text in a spreadsheet.'
      responses:
        '200':
          description: The table, in the format asked for.
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/agreement:
    get:
      tags:
      - measurements
      summary: Get Agreement
      description: 'How well first and second readings agree: kappa for classes, and repeatability for numbers.'
      operationId: get_agreement
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Agreement'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/disputes:
    get:
      tags:
      - measurements
      summary: List Disputes
      description: The rows whose readers disagree, and that no lead has settled.
      operationId: list_disputes
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Dispute_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/settlements:
    post:
      tags:
      - measurements
      summary: Settle Dispute
      description: Say what stands for a row that two people have read. The agreement stays as it was.
      operationId: settle_dispute
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Settlement'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Recorded'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/measurement_conflict-or-source_changed'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-invalid_measurements-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/image:
    get:
      tags:
      - studies
      summary: Get Image
      description: The file that a row's cell names, from the server's folder of images.
      operationId: get_image
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: row_id
        in: query
        required: true
        schema:
          type: string
          minLength: 1
          maxLength: 10000
          description: The row whose cell names the image.
          title: Row Id
        description: The row whose cell names the image.
      - name: column
        in: query
        required: true
        schema:
          type: string
          minLength: 1
          maxLength: 500
          description: One that the study's `display` has as an image.
          title: Column
        description: One that the study's `display` has as an image.
      responses:
        '200':
          description: The image.
          content:
            image/*:
              schema:
                type: string
                format: binary
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/datasets:
    post:
      tags:
      - datasets
      summary: Create Dataset
      description: 'Upload covariates: CSV, TSV, Excel, ODS, Parquet, JSON Lines, or a JSON array of objects.


        The content tells the format, whatever the Content-Type says.'
      operationId: create_dataset
      parameters:
      - name: id_column
        in: query
        required: false
        schema:
          description: 'The column of row ids. Default: one called `id` or `row_id`.'
          title: Id Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The column of row ids. Default: one called `id` or `row_id`.'
      - name: sheet
        in: query
        required: false
        schema:
          description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
            expected

            columns, or else the largest that is no codebook.'
          title: Sheet
          type: string
          minLength: 1
          maxLength: 500
        description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
          expected

          columns, or else the largest that is no codebook.'
      - name: encoding
        in: query
        required: false
        schema:
          description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else
            UTF-8, or

            else the code page that the text fits.'
          title: Encoding
          type: string
          minLength: 1
          maxLength: 500
        description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else UTF-8,
          or

          else the code page that the text fits.'
      - name: delimiter
        in: query
        required: false
        schema:
          description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or
            one ASCII

            mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
          title: Delimiter
          type: string
          minLength: 1
          maxLength: 500
        description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or one
          ASCII

          mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
      - name: decimal
        in: query
        required: false
        schema:
          description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
          title: Decimal
          enum:
          - .
          - ','
          type: string
        description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
      - name: header
        in: query
        required: false
        schema:
          description: 'Whether the table starts with column names. Default: a first row of numbers is data, and
            the columns

            are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
          title: Header
          type: boolean
        description: 'Whether the table starts with column names. Default: a first row of numbers is data, and the
          columns

          are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
      - name: skip_rows
        in: query
        required: false
        schema:
          description: How many lines stand above the table.
          title: Skip Rows
          type: integer
          maximum: 2147483647
          minimum: 0
        description: How many lines stand above the table.
      - name: header_rows
        in: query
        required: false
        schema:
          description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
            the

            columns apart.'
          title: Header Rows
          type: integer
          maximum: 20
          minimum: 1
        description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
          the

          columns apart.'
      - name: last_line
        in: query
        required: false
        schema:
          description: The line on which the table ends.
          title: Last Line
          type: integer
          maximum: 2147483647
          minimum: 1
        description: The line on which the table ends.
      - name: skip_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line to leave out; repeat the parameter for each.
          default: []
          title: Skip Lines
        description: A line to leave out; repeat the parameter for each.
      - name: keep_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
          default: []
          title: Keep Lines
        description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
      - name: row_labels
        in: query
        required: false
        schema:
          description: Whether each row of a text file starts with a label that the header does not name, as from
            R.
          title: Row Labels
          type: boolean
        description: Whether each row of a text file starts with a label that the header does not name, as from
          R.
      - name: percent
        in: query
        required: false
        schema:
          description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
          title: Percent
          enum:
          - fraction
          - points
          type: string
        description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
      - name: fill_merged
        in: query
        required: false
        schema:
          description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
            and a merged

            result is refused.'
          title: Fill Merged
          type: boolean
        description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
          and a merged

          result is refused.'
      - name: leading_zeros
        in: query
        required: false
        schema:
          description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
          title: Leading Zeros
          type: boolean
        description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
      - name: date_order
        in: query
        required: false
        schema:
          description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
            Dates

            with dots are day first.'
          title: Date Order
          enum:
          - dmy
          - mdy
          type: string
        description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
          Dates

          with dots are day first.'
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
          default: []
          title: Missing
        description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
      - name: types
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00
            is hours.
          default: []
          title: Types
        description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00 is
          hours.
      - name: dry_run
        in: query
        required: false
        schema:
          type: boolean
          description: Show what would happen, and store nothing.
          default: false
          title: Dry Run
        description: Show what would happen, and store nothing.
      - name: censored
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
            or

            `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

            The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

            `ND`. Appended rows follow the same rule.'
          default: []
          title: Censored
        description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
          or

          `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

          The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

          `ND`. Appended rows follow the same rule.'
      - name: guess_id
        in: query
        required: false
        schema:
          type: boolean
          description: Where no column is called `id`, take one that looks like ids instead of numbering the rows.
          default: false
          title: Guess Id
        description: Where no column is called `id`, take one that looks like ids instead of numbering the rows.
      - name: name
        in: query
        required: false
        schema:
          description: 'Default: the file''s name.'
          title: Name
          type: string
          minLength: 1
          maxLength: 500
          pattern: \S
        description: 'Default: the file''s name.'
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      responses:
        '200':
          description: What a dry run found.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '409':
          $ref: '#/components/responses/interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
            example: 'id,dose,solvent

              A-1,0.5,water

              A-2,1.5,MeOH

              '
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - datasets
      summary: List Datasets
      description: The datasets, oldest first.
      operationId: list_datasets
      parameters:
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Dataset_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/datasets/{dataset_id}:
    get:
      tags:
      - datasets
      summary: Get Dataset
      description: A dataset's columns, and the guesses made in reading it.
      operationId: get_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    patch:
      tags:
      - datasets
      summary: Rename Dataset
      description: Its studies keep their own names.
      operationId: rename_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DatasetChange'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    delete:
      tags:
      - datasets
      summary: Delete Dataset
      description: Delete a dataset and all its studies.
      operationId: delete_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      - name: confirm
        in: query
        required: false
        schema:
          type: boolean
          description: Needed when measurements would be deleted.
          default: false
          title: Confirm
        description: Needed when measurements would be deleted.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/confirmation_needed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/datasets/{dataset_id}/rows:
    get:
      tags:
      - datasets
      summary: List Rows
      description: A dataset's rows, in the order they came. A technician gets the columns that all its studies
        show.
      operationId: list_rows
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Row_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
    post:
      tags:
      - datasets
      summary: Append Rows
      description: Add rows with the same columns, results aside. They join every study's pool, new levels included.
      operationId: append_rows
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      - name: id_column
        in: query
        required: false
        schema:
          description: 'The column of row ids. Default: one called `id` or `row_id`.'
          title: Id Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The column of row ids. Default: one called `id` or `row_id`.'
      - name: sheet
        in: query
        required: false
        schema:
          description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
            expected

            columns, or else the largest that is no codebook.'
          title: Sheet
          type: string
          minLength: 1
          maxLength: 500
        description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
          expected

          columns, or else the largest that is no codebook.'
      - name: encoding
        in: query
        required: false
        schema:
          description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else
            UTF-8, or

            else the code page that the text fits.'
          title: Encoding
          type: string
          minLength: 1
          maxLength: 500
        description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else UTF-8,
          or

          else the code page that the text fits.'
      - name: delimiter
        in: query
        required: false
        schema:
          description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or
            one ASCII

            mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
          title: Delimiter
          type: string
          minLength: 1
          maxLength: 500
        description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or one
          ASCII

          mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
      - name: decimal
        in: query
        required: false
        schema:
          description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
          title: Decimal
          enum:
          - .
          - ','
          type: string
        description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
      - name: header
        in: query
        required: false
        schema:
          description: 'Whether the table starts with column names. Default: a first row of numbers is data, and
            the columns

            are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
          title: Header
          type: boolean
        description: 'Whether the table starts with column names. Default: a first row of numbers is data, and the
          columns

          are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
      - name: skip_rows
        in: query
        required: false
        schema:
          description: How many lines stand above the table.
          title: Skip Rows
          type: integer
          maximum: 2147483647
          minimum: 0
        description: How many lines stand above the table.
      - name: header_rows
        in: query
        required: false
        schema:
          description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
            the

            columns apart.'
          title: Header Rows
          type: integer
          maximum: 20
          minimum: 1
        description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
          the

          columns apart.'
      - name: last_line
        in: query
        required: false
        schema:
          description: The line on which the table ends.
          title: Last Line
          type: integer
          maximum: 2147483647
          minimum: 1
        description: The line on which the table ends.
      - name: skip_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line to leave out; repeat the parameter for each.
          default: []
          title: Skip Lines
        description: A line to leave out; repeat the parameter for each.
      - name: keep_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
          default: []
          title: Keep Lines
        description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
      - name: row_labels
        in: query
        required: false
        schema:
          description: Whether each row of a text file starts with a label that the header does not name, as from
            R.
          title: Row Labels
          type: boolean
        description: Whether each row of a text file starts with a label that the header does not name, as from
          R.
      - name: percent
        in: query
        required: false
        schema:
          description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
          title: Percent
          enum:
          - fraction
          - points
          type: string
        description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
      - name: fill_merged
        in: query
        required: false
        schema:
          description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
            and a merged

            result is refused.'
          title: Fill Merged
          type: boolean
        description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
          and a merged

          result is refused.'
      - name: leading_zeros
        in: query
        required: false
        schema:
          description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
          title: Leading Zeros
          type: boolean
        description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
      - name: date_order
        in: query
        required: false
        schema:
          description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
            Dates

            with dots are day first.'
          title: Date Order
          enum:
          - dmy
          - mdy
          type: string
        description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
          Dates

          with dots are day first.'
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
          default: []
          title: Missing
        description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
      - name: types
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00
            is hours.
          default: []
          title: Types
        description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00 is
          hours.
      - name: dry_run
        in: query
        required: false
        schema:
          type: boolean
          description: Show what would happen, and store nothing.
          default: false
          title: Dry Run
        description: Show what would happen, and store nothing.
      - name: censored
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
            or

            `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

            The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

            `ND`. Appended rows follow the same rule.'
          default: []
          title: Censored
        description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
          or

          `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

          The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

          `ND`. Appended rows follow the same rule.'
      - name: force
        in: query
        required: false
        schema:
          type: boolean
          description: Add the rows to a dataset without ids even though it already has the same ones.
          default: false
          title: Force
        description: Add the rows to a dataset without ids even though it already has the same ones.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Appended'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
            example: 'id,dose,solvent

              A-1,0.5,water

              A-2,1.5,MeOH

              '
      security:
      - bearer: []
      - basic: []
  /v1/datasets/{dataset_id}/columns:
    post:
      tags:
      - datasets
      summary: Add Columns
      description: 'Add columns from a file that has the dataset''s ids. Every study keeps its results, weights
        and answers.


        The answer''s `notices` are those of this file.'
      operationId: add_columns
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          description: The dataset's id.
          examples:
          - ds_5f0c2a9e41b7d386
          title: Dataset Id
        description: The dataset's id.
      - name: id_column
        in: query
        required: false
        schema:
          description: 'The file''s column of row ids. Default: one called as the dataset''s, or for numbered rows
            `id`.'
          title: Id Column
          type: string
          minLength: 1
          maxLength: 500
        description: 'The file''s column of row ids. Default: one called as the dataset''s, or for numbered rows
          `id`.'
      - name: sheet
        in: query
        required: false
        schema:
          description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
            expected

            columns, or else the largest that is no codebook.'
          title: Sheet
          type: string
          minLength: 1
          maxLength: 500
        description: 'A workbook''s sheet, by name or by number from 1. Default: the first visible one with the
          expected

          columns, or else the largest that is no codebook.'
      - name: encoding
        in: query
        required: false
        schema:
          description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else
            UTF-8, or

            else the code page that the text fits.'
          title: Encoding
          type: string
          minLength: 1
          maxLength: 500
        description: 'The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else UTF-8,
          or

          else the code page that the text fits.'
      - name: delimiter
        in: query
        required: false
        schema:
          description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or
            one ASCII

            mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
          title: Delimiter
          type: string
          minLength: 1
          maxLength: 500
        description: 'What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or one
          ASCII

          mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly.'
      - name: decimal
        in: query
        required: false
        schema:
          description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
          title: Decimal
          enum:
          - .
          - ','
          type: string
        description: 'The decimal mark. Default: what the column''s cells prove, or else the other number columns.'
      - name: header
        in: query
        required: false
        schema:
          description: 'Whether the table starts with column names. Default: a first row of numbers is data, and
            the columns

            are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
          title: Header
          type: boolean
        description: 'Whether the table starts with column names. Default: a first row of numbers is data, and the
          columns

          are then `column_1`, `column_2` and so on. True also keeps a row of units as data.'
      - name: skip_rows
        in: query
        required: false
        schema:
          description: How many lines stand above the table.
          title: Skip Rows
          type: integer
          maximum: 2147483647
          minimum: 0
        description: How many lines stand above the table.
      - name: header_rows
        in: query
        required: false
        schema:
          description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
            the

            columns apart.'
          title: Header Rows
          type: integer
          maximum: 20
          minimum: 1
        description: 'How many rows hold the column names, which are joined. Default: two where one does not tell
          the

          columns apart.'
      - name: last_line
        in: query
        required: false
        schema:
          description: The line on which the table ends.
          title: Last Line
          type: integer
          maximum: 2147483647
          minimum: 1
        description: The line on which the table ends.
      - name: skip_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line to leave out; repeat the parameter for each.
          default: []
          title: Skip Lines
        description: A line to leave out; repeat the parameter for each.
      - name: keep_lines
        in: query
        required: false
        schema:
          type: array
          items:
            type: integer
            maximum: 2147483647
            minimum: 1
          maxItems: 10000
          description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
          default: []
          title: Keep Lines
        description: A line that is data, though it looks like units, a comment or a summary; repeat for each.
      - name: row_labels
        in: query
        required: false
        schema:
          description: Whether each row of a text file starts with a label that the header does not name, as from
            R.
          title: Row Labels
          type: boolean
        description: Whether each row of a text file starts with a label that the header does not name, as from
          R.
      - name: percent
        in: query
        required: false
        schema:
          description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
          title: Percent
          enum:
          - fraction
          - points
          type: string
        description: Whether 65% is 0.65 (`fraction`) or 65 (`points`).
      - name: fill_merged
        in: query
        required: false
        schema:
          description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
            and a merged

            result is refused.'
          title: Fill Merged
          type: boolean
        description: 'Whether a merged cell counts for each row that it spans. By default it does in a dataset,
          and a merged

          result is refused.'
      - name: leading_zeros
        in: query
        required: false
        schema:
          description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
          title: Leading Zeros
          type: boolean
        description: Whether a sheet's number that shows as 00012 is read so, in place of 12.
      - name: date_order
        in: query
        required: false
        schema:
          description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
            Dates

            with dots are day first.'
          title: Date Order
          enum:
          - dmy
          - mdy
          type: string
        description: 'Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove.
          Dates

          with dots are day first.'
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
          default: []
          title: Missing
        description: The spellings of a missing value, in place of the usual ones; repeat the parameter for each.
      - name: types
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00
            is hours.
          default: []
          title: Types
        description: A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00 is
          hours.
      - name: dry_run
        in: query
        required: false
        schema:
          type: boolean
          description: Show what would happen, and store nothing.
          default: false
          title: Dry Run
        description: Show what would happen, and store nothing.
      - name: censored
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
            maxLength: 10000
          maxItems: 10000
          description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
            or

            `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

            The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

            `ND`. Appended rows follow the same rule.'
          default: []
          title: Censored
        description: 'What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half`
          or

          `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.

          The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes

          `ND`. Appended rows follow the same rule.'
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
            example: 'id,dose,solvent

              A-1,0.5,water

              A-2,1.5,MeOH

              '
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/bundle:
    get:
      tags:
      - studies
      summary: Get Bundle
      description: One file with the study, its dataset, its rules and its history. The token must see them whole.
      operationId: get_bundle
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      responses:
        '200':
          description: The bundle.
          content:
            application/zip:
              schema:
                type: string
                format: binary
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/bundles:
    post:
      tags:
      - studies
      summary: Open Bundle
      description: Make a new study and dataset of a bundle, from this release or an earlier one.
      operationId: open_bundle
      parameters:
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '409':
          $ref: '#/components/responses/interrupted'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-unreadable_file-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/events:
    get:
      tags:
      - dashboards
      summary: Stream Events
      description: 'Server-sent events: one named `change` at once, and another whenever the study''s history has
        grown.'
      operationId: stream_events
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      responses:
        '200':
          description: Events, until the study is deleted, the token revoked or the server stopped.
          content:
            text/event-stream:
              schema:
                type: string
              example: 'id: 61

                event: change

                data: {"study_id":"st_9b1e77c0d2a45f18","last_event":61,"revision":2,"changed_at":"2026-03-04T09:30:00Z"}


                '
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/answers.json:
    get:
      tags:
      - dashboards
      summary: Get Answers Json
      description: One row for each item of each question's answer.
      operationId: get_answers_json
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'Default: the question''s.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'Default: the question''s.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The answer as it was then. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The answer as it was then. Default: the latest.'
      - name: response
        in: query
        required: false
        schema:
          description: Only the questions about this response.
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: Only the questions about this response.
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/AnswerRow'
                title: Response Get Answers Json
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/answers.csv:
    get:
      tags:
      - dashboards
      summary: Get Answers Csv
      description: One row for each item of each question's answer.
      operationId: get_answers_csv
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'Default: the question''s.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'Default: the question''s.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The answer as it was then. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The answer as it was then. Default: the latest.'
      - name: response
        in: query
        required: false
        schema:
          description: Only the questions about this response.
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: Only the questions about this response.
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The same rows as in JSON.
          content:
            text/csv:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/coefficients.json:
    get:
      tags:
      - dashboards
      summary: Get Coefficients Json
      description: One row for each term. Empty while there is no fit.
      operationId: get_coefficients_json
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CoefficientRow'
                title: Response Get Coefficients Json
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/coefficients.csv:
    get:
      tags:
      - dashboards
      summary: Get Coefficients Csv
      description: One row for each term. Empty while there is no fit.
      operationId: get_coefficients_csv
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The same rows as in JSON.
          content:
            text/csv:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/covariance.json:
    get:
      tags:
      - dashboards
      summary: Get Covariance Json
      description: One row for each ordered pair of terms. Empty while there is no fit.
      operationId: get_covariance_json
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CovarianceRow'
                title: Response Get Covariance Json
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/covariance.csv:
    get:
      tags:
      - dashboards
      summary: Get Covariance Csv
      description: One row for each ordered pair of terms. Empty while there is no fit.
      operationId: get_covariance_csv
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The same rows as in JSON.
          content:
            text/csv:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/fit-history.json:
    get:
      tags:
      - dashboards
      summary: Get Fit History Json
      description: One row for each term at each of up to 30 revisions, oldest first. Empty before the first fit.
      operationId: get_fit_history_json
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/FitHistoryRow'
                title: Response Get Fit History Json
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/fit-history.csv:
    get:
      tags:
      - dashboards
      summary: Get Fit History Csv
      description: One row for each term at each of up to 30 revisions, oldest first. Empty before the first fit.
      operationId: get_fit_history_csv
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The same rows as in JSON.
          content:
            text/csv:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/progress.json:
    get:
      tags:
      - dashboards
      summary: Get Progress Json
      description: 'One row: the study''s rows by state, its budget and its next step.'
      operationId: get_progress_json
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/ProgressRow'
                title: Response Get Progress Json
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/tables/progress.csv:
    get:
      tags:
      - dashboards
      summary: Get Progress Csv
      description: 'One row: the study''s rows by state, its budget and its next step.'
      operationId: get_progress_csv
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The same rows as in JSON.
          content:
            text/csv:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/tokens:
    post:
      tags:
      - tokens
      summary: Create Token
      description: 'Make a token, and give its secret this once. The first must be an admin''s, and ends open access.


        `/sign-in#token=SECRET` is a link that signs a browser in. A browser sends no server what follows the `#`.'
      operationId: create_token
      parameters:
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewToken'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MadeToken'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/admin_needed-or-secret_not_kept'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - tokens
      summary: List Tokens
      description: The tokens, oldest first, revoked ones too.
      operationId: list_tokens
      parameters:
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Token_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/tokens/{token_id}:
    delete:
      tags:
      - tokens
      summary: Revoke Token
      description: Stop a token from working, at once, unless it is the last admin's. What it recorded stays.
      operationId: revoke_token
      parameters:
      - name: token_id
        in: path
        required: true
        schema:
          type: string
          description: The token's id, not its secret.
          examples:
          - tk_84d0b6f2c1e97a35
          title: Token Id
        description: The token's id, not its secret.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/admin_needed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/webhooks:
    post:
      tags:
      - webhooks
      summary: Create Webhook
      description: Have the study's events posted to a URL, and give the secret this once. For an admin of all studies.
      operationId: create_webhook
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Any text unique to this request. A retry gets the first answer and does nothing.
          title: Idempotency-Key
          type: string
          minLength: 1
          maxLength: 255
        description: Any text unique to this request. A retry gets the first answer and does nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWebhook'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MadeWebhook'
        '400':
          $ref: '#/components/responses/malformed_request'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '413':
          $ref: '#/components/responses/limit_exceeded'
        '422':
          $ref: '#/components/responses/invalid_request-or-idempotency_key_reused'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
    get:
      tags:
      - webhooks
      summary: List Webhooks
      description: Oldest first, each with what it has not delivered.
      operationId: list_webhooks
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many items to return.
          default: 100
          title: Limit
        description: How many items to return.
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many items to skip.
          default: 0
          title: Offset
        description: How many items to skip.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Webhook_'
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/webhooks/{webhook_id}:
    delete:
      tags:
      - webhooks
      summary: Delete Webhook
      description: Its waiting messages are dropped.
      operationId: delete_webhook
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: webhook_id
        in: path
        required: true
        schema:
          type: string
          description: The webhook's id.
          examples:
          - wh_2d7a90c4e1b6f358
          title: Webhook Id
        description: The webhook's id.
      responses:
        '204':
          description: Successful Response
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: admin
      security:
      - bearer: []
      - basic: []
  /metrics:
    get:
      tags:
      - dashboards
      summary: Get Metrics
      description: 'The progress, answers and fits of every study that the token may see.


        Nothing is computed for a scrape: it gets the last figures, and has old ones refreshed for the next.'
      operationId: get_metrics
      responses:
        '200':
          description: Prometheus's text format.
          content:
            text/plain:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /healthz:
    get:
      tags:
      - operations
      summary: Get Health
      description: 200 while the server can read its database.
      operationId: get_health
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: public
  /v1/studies/{study_id}/questions/{name}/answer.svg:
    get:
      tags:
      - dashboards
      summary: Get Answer Plot
      description: A question's estimates and their intervals as an image that needs no other file.
      operationId: get_answer_plot
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: name
        in: path
        required: true
        schema:
          type: string
          description: The question's name.
          examples:
          - regression
          title: Name
        description: The question's name.
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` leaves the helpers out. Default: the study''s. Only a regression can be `unweighted`.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'Default: the question''s.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'Default: the question''s.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The answer as it was then. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The answer as it was then. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The plot.
          content:
            image/svg+xml:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/coefficients.svg:
    get:
      tags:
      - dashboards
      summary: Get Coefficient Plot
      description: The coefficients and their intervals as an image that needs no other file.
      operationId: get_coefficient_plot
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Default: the study''s first.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Default: the study''s first.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: level
        in: query
        required: false
        schema:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0
          description: Of the intervals.
          default: 0.95
          title: Level
        description: Of the intervals.
      - name: batch
        in: query
        required: false
        schema:
          description: Fit this batch's rows alone.
          title: Batch
          type: string
          minLength: 1
          maxLength: 500
        description: Fit this batch's rows alone.
      - name: revision
        in: query
        required: false
        schema:
          description: 'The fit as it was at this revision. Default: the latest.'
          title: Revision
          type: integer
          maximum: 2147483647
          minimum: 0
        description: 'The fit as it was at this revision. Default: the latest.'
      - name: If-None-Match
        in: header
        required: false
        schema:
          description: The `ETag` of an earlier answer.
          title: If-None-Match
          type: string
        description: The `ETag` of an earlier answer.
      responses:
        '200':
          description: The plot.
          content:
            image/svg+xml:
              schema:
                type: string
        '304':
          description: The study has not changed since the answer with that `ETag`.
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/too_few_measurements-or-fit_failed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
  /v1/studies/{study_id}/report:
    get:
      tags:
      - fits
      summary: Get Report
      description: 'One HTML file to send on or print: the answers, the rows, plots, warnings and methods.'
      operationId: get_report
      parameters:
      - name: study_id
        in: path
        required: true
        schema:
          type: string
          description: The study's id.
          examples:
          - st_9b1e77c0d2a45f18
          title: Study Id
        description: The study's id.
      - name: response
        in: query
        required: false
        schema:
          description: 'Only this response. Default: each of them.'
          title: Response
          type: string
          minLength: 1
          maxLength: 500
        description: 'Only this response. Default: each of them.'
      - name: estimator
        in: query
        required: false
        schema:
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
          title: Estimator
          enum:
          - unweighted
          - weighted
          - assisted
          type: string
        description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
          more

          precisely, by learning from the helpers. Default: the study''s.'
      - name: variance
        in: query
        required: false
        schema:
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
          title: Variance
          enum:
          - model
          - robust
          type: string
        description: '`robust` does not trust the family''s variance. Default: the study''s.'
      - name: scope
        in: query
        required: false
        schema:
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
          title: Scope
          enum:
          - population
          - pool
          type: string
        description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
          behind it.

          Default: `population` for coefficients and predictions, and `pool` for means.'
      - name: by
        in: query
        required: false
        schema:
          description: 'A column with few values: the pool''s mean is also given for each.'
          title: By
          type: string
          minLength: 1
          maxLength: 500
        description: 'A column with few values: the pool''s mean is also given for each.'
      - name: by_model
        in: query
        required: false
        schema:
          type: boolean
          description: 'Means are the average of the model''s predictions. Default: they go by the rows'' chances.'
          default: false
          title: By Model
        description: 'Means are the average of the model''s predictions. Default: they go by the rows'' chances.'
      responses:
        '200':
          description: The report.
          content:
            text/html:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/unauthorized'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/source_changed'
        '422':
          $ref: '#/components/responses/invalid_request'
        '503':
          $ref: '#/components/responses/storage_unavailable-or-busy-or-cluster_unavailable'
      x-role: viewer
      security:
      - bearer: []
      - basic: []
components:
  schemas:
    Agreement:
      properties:
        response:
          type: string
          title: Response
        second_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Second Share
        waiting:
          type: integer
          title: Waiting
          description: Rows that wait for their second reading.
        pairs:
          type: integer
          title: Pairs
          description: Rows with two people's readings.
        agreed:
          type: integer
          title: Agreed
          description: Pairs of the same class, or of numbers within `tolerance`.
        disputes:
          type: integer
          title: Disputes
          description: Rows that wait for a lead.
        settled:
          type: integer
          title: Settled
        kappa:
          anyOf:
          - $ref: '#/components/schemas/Estimated'
          - type: 'null'
          description: 'For classes: 1 is full agreement, and 0 that of chance.'
        kappa_name:
          anyOf:
          - type: string
            enum:
            - Cohen's kappa
            - Fleiss' kappa
          - type: 'null'
          title: Kappa Name
          description: Cohen's is of two people. Fleiss' is for more, who share the rows among them.
        table:
          anyOf:
          - $ref: '#/components/schemas/AgreementTable'
          - type: 'null'
        repeatability:
          anyOf:
          - $ref: '#/components/schemas/Estimated'
          - type: 'null'
          description: 'For numbers: 95% of pairs differ by less.'
        within_sd:
          anyOf:
          - type: number
          - type: 'null'
          title: Within Sd
          description: 'For numbers: the standard deviation of readings of one row.'
        tolerance:
          anyOf:
          - type: number
          - type: 'null'
          title: Tolerance
          description: 'For numbers: the study''s, or else the one that the pairs suggest.'
        notices:
          items:
            type: string
          type: array
          title: Notices
          default: []
      type: object
      required:
      - response
      - second_share
      - waiting
      - pairs
      - agreed
      - disputes
      - settled
      - kappa
      - kappa_name
      - table
      - repeatability
      - within_sd
      - tolerance
      - notices
      title: Agreement
      description: Of each person's own reading, whatever a lead has since settled. Excluded rows are left out.
    AgreementTable:
      properties:
        readers:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Readers
          description: 'Whose classes the rows are, and whose the columns. Null with more than two readers: the
            rows are then

            the first readings.'
        classes:
          items:
            type: string
          type: array
          title: Classes
        counts:
          items:
            items:
              type: integer
            type: array
          type: array
          title: Counts
      type: object
      required:
      - readers
      - classes
      - counts
      title: AgreementTable
      description: How often each pair of classes was given.
    AnswerItem:
      properties:
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
          description: The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`).
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
        group:
          anyOf:
          - type: boolean
          - type: number
          - type: string
          - items:
              anyOf:
              - type: boolean
              - type: number
              - type: string
              - type: 'null'
            type: array
          - type: 'null'
          title: Group
          description: The value of `by`, or a list for several columns. Null without `by`, and where the value
            is missing.
        term:
          anyOf:
          - type: string
          - type: 'null'
          title: Term
          description: 'Which figure it is, if the kind has several: a class, a column of predictions, or a coefficient.'
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
        rows:
          type: integer
          title: Rows
          description: The group's rows in the pool, but for excluded and unmeasurable ones.
        rows_measured:
          type: integer
          title: Rows Measured
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random from the pool would give this figure as precisely.
        is_main:
          type: boolean
          title: Is Main
          description: Whether batches aim at it, and the question's target is for it.
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why there are no figures, and what to do.
      type: object
      required:
      - estimate
      - std_error
      - ci_low
      - ci_high
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      - group
      - term
      - rows
      - rows_measured
      - equivalent_random_rows
      - is_main
      - reason
      title: AnswerItem
      description: One line of an answer. Ratios and p-values are for effects and regressions.
    AnswerRow:
      properties:
        question:
          type: string
          title: Question
          description: Its name.
        group:
          anyOf:
          - type: string
          - type: 'null'
          title: Group
          description: 'Such as `site: north`.'
        term:
          anyOf:
          - type: string
          - type: 'null'
          title: Term
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        margin:
          anyOf:
          - type: number
          - type: 'null'
          title: Margin
          description: Half of the interval's width.
        target_margin:
          anyOf:
          - type: number
          - type: 'null'
          title: Target Margin
          description: For the main items.
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
        is_main:
          type: boolean
          title: Is Main
          default: true
        rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Rows
        rows_measured:
          anyOf:
          - type: integer
          - type: 'null'
          title: Rows Measured
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
        warnings:
          type: string
          title: Warnings
          description: The codes of the answer's warnings, with spaces between them.
          default: ''
        title:
          type: string
          title: Title
        kind:
          type: string
          enum:
          - mean
          - total
          - share
          - quantile
          - accuracy
          - precision
          - recall
          - specificity
          - f1
          - kappa
          - confusion
          - auc
          - mae
          - rmse
          - effect
          - regression
          title: Kind
        response:
          type: string
          title: Response
        stands_for:
          anyOf:
          - type: string
          - type: 'null'
          title: Stands For
        estimator:
          anyOf:
          - type: string
            enum:
            - unweighted
            - weighted
            - assisted
          - type: 'null'
          title: Estimator
        scope:
          anyOf:
          - type: string
            enum:
            - population
            - pool
          - type: 'null'
          title: Scope
        level:
          anyOf:
          - type: number
          - type: 'null'
          title: Level
          description: Of the intervals.
        revision:
          anyOf:
          - type: integer
          - type: 'null'
          title: Revision
      type: object
      required:
      - question
      - group
      - term
      - estimate
      - std_error
      - ci_low
      - ci_high
      - margin
      - target_margin
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      - is_main
      - rows
      - rows_measured
      - equivalent_random_rows
      - reason
      - warnings
      - title
      - kind
      - response
      - stands_for
      - estimator
      - scope
      - level
      - revision
      title: AnswerRow
      description: One item of a question's answer. A question that cannot be answered has one row, with the `reason`.
    Appended:
      properties:
        appended:
          type: integer
          title: Appended
        rows:
          type: integer
          title: Rows
          description: The dataset's rows, the new ones included.
        notices:
          items:
            type: string
          type: array
          title: Notices
        dry_run:
          type: boolean
          title: Dry Run
      type: object
      required:
      - appended
      - rows
      - notices
      - dry_run
      title: Appended
      description: What adding rows to a dataset did.
    Assistance:
      properties:
        helpers:
          items:
            type: string
          type: array
          title: Helpers
        used:
          type: boolean
          title: Used
          description: If false, the fit equals the weighted one, and `message` says why.
        message:
          type: string
          title: Message
        variance_ratio:
          type: number
          title: Variance Ratio
          description: To the weighted fit's.
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random would be as precise.
        equivalent_random_rows_without:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows Without
          description: The same for the weighted fit.
      type: object
      required:
      - helpers
      - used
      - message
      - variance_ratio
      - equivalent_random_rows
      - equivalent_random_rows_without
      title: Assistance
      description: What the helpers bought, by the summed variance of the standardised terms.
    Batch:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        number:
          type: integer
          title: Number
          description: 1 for the study's first batch.
        kind:
          anyOf:
          - type: string
            enum:
            - pilot
            - optimal
          - type: string
            const: requeue
          title: Kind
          description: 'A `requeue` chooses no rows: it asks for one more response of rows that were chosen before.'
        responses:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Responses
          description: Those that it was drawn for. Null is the first.
        questions:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Questions
          description: Those that it was aimed at. Null for a pilot, and for a batch that serves regressions alone.
        method:
          type: string
          enum:
          - sample
          - osumc
          - poisson
          - design
          - assisted
          title: Method
        criterion:
          type: string
          enum:
          - A
          - L
          - D
          title: Criterion
        focus:
          anyOf:
          - items:
              type: string
            type: array
          - items:
              items:
                type: number
              type: array
            type: array
          - type: 'null'
          title: Focus
        stratify_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Stratify By
        strata:
          anyOf:
          - additionalProperties:
              type: integer
            type: object
          - type: 'null'
          title: Strata
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                  - type: 'null'
                type: array
              - $ref: '#/components/schemas/Range'
            type: object
          - type: 'null'
          title: Where
        seed:
          type: integer
          title: Seed
        size:
          type: integer
          title: Size
          description: How many items it has.
        counts:
          additionalProperties:
            type: integer
          type: object
          title: Counts
          description: How many items have each status.
        efficiency:
          anyOf:
          - type: number
          - type: 'null'
          title: Efficiency
          description: 'Under `design`: the certified share of the best precision that any choice could give.'
        cost:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost
        notices:
          items:
            type: string
          type: array
          title: Notices
        created_by:
          type: string
          title: Created By
        created_at:
          type: string
          format: date-time
          title: Created At
        cancelled_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Cancelled At
        items:
          items:
            $ref: '#/components/schemas/Item'
          type: array
          title: Items
      type: object
      required:
      - id
      - study_id
      - number
      - kind
      - responses
      - questions
      - method
      - criterion
      - focus
      - stratify_by
      - strata
      - where
      - seed
      - size
      - counts
      - efficiency
      - cost
      - notices
      - created_by
      - created_at
      - cancelled_at
      - items
      title: Batch
      description: Rows chosen to be measured, with the rule and seed that chose them.
    BatchSummary:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        number:
          type: integer
          title: Number
          description: 1 for the study's first batch.
        kind:
          anyOf:
          - type: string
            enum:
            - pilot
            - optimal
          - type: string
            const: requeue
          title: Kind
          description: 'A `requeue` chooses no rows: it asks for one more response of rows that were chosen before.'
        responses:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Responses
          description: Those that it was drawn for. Null is the first.
        questions:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Questions
          description: Those that it was aimed at. Null for a pilot, and for a batch that serves regressions alone.
        method:
          type: string
          enum:
          - sample
          - osumc
          - poisson
          - design
          - assisted
          title: Method
        criterion:
          type: string
          enum:
          - A
          - L
          - D
          title: Criterion
        focus:
          anyOf:
          - items:
              type: string
            type: array
          - items:
              items:
                type: number
              type: array
            type: array
          - type: 'null'
          title: Focus
        stratify_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Stratify By
        strata:
          anyOf:
          - additionalProperties:
              type: integer
            type: object
          - type: 'null'
          title: Strata
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                  - type: 'null'
                type: array
              - $ref: '#/components/schemas/Range'
            type: object
          - type: 'null'
          title: Where
        seed:
          type: integer
          title: Seed
        size:
          type: integer
          title: Size
          description: How many items it has.
        counts:
          additionalProperties:
            type: integer
          type: object
          title: Counts
          description: How many items have each status.
        efficiency:
          anyOf:
          - type: number
          - type: 'null'
          title: Efficiency
          description: 'Under `design`: the certified share of the best precision that any choice could give.'
        cost:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost
        notices:
          items:
            type: string
          type: array
          title: Notices
        created_by:
          type: string
          title: Created By
        created_at:
          type: string
          format: date-time
          title: Created At
        cancelled_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Cancelled At
      type: object
      required:
      - id
      - study_id
      - number
      - kind
      - responses
      - questions
      - method
      - criterion
      - focus
      - stratify_by
      - strata
      - where
      - seed
      - size
      - counts
      - efficiency
      - cost
      - notices
      - created_by
      - created_at
      - cancelled_at
      title: BatchSummary
      description: A batch without its items.
    Bounds:
      properties:
        min:
          anyOf:
          - type: number
          - type: 'null'
          title: Min
        max:
          anyOf:
          - type: number
          - type: 'null'
          title: Max
      additionalProperties: false
      type: object
      title: Bounds
      description: Both are included.
    Cancellation:
      properties:
        reason:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Reason
      additionalProperties: false
      type: object
      title: Cancellation
    Changed:
      properties:
        changed:
          type: integer
          title: Changed
        revision:
          type: integer
          title: Revision
        notices:
          items:
            type: string
          type: array
          title: Notices
          default: []
      type: object
      required:
      - changed
      - revision
      - notices
      title: Changed
    Claim:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        holder:
          type: string
          title: Holder
        created_by:
          type: string
          title: Created By
        expires_at:
          type: string
          format: date-time
          title: Expires At
        items:
          items:
            $ref: '#/components/schemas/Item'
          type: array
          title: Items
          description: The items it still holds. Empty when the queue was.
      type: object
      required:
      - id
      - study_id
      - holder
      - created_by
      - expires_at
      - items
      title: Claim
      description: Items that nobody else is offered until the lease ends.
    ClassChance:
      properties:
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
        mean:
          type: number
          title: Mean
        std_error:
          type: number
          title: Std Error
        ci_low:
          type: number
          title: Ci Low
        ci_high:
          type: number
          title: Ci High
      type: object
      required:
      - mean
      - std_error
      - ci_low
      - ci_high
      title: ClassChance
    Coefficient:
      properties:
        term:
          type: string
          title: Term
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: 'Multinomial: the class whose odds against the first this is about.'
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
          description: The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`).
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
      type: object
      required:
      - term
      - estimate
      - std_error
      - ci_low
      - ci_high
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      title: Coefficient
      description: In the user's units. Null figures mean that the term cannot be estimated; a warning says why.
    CoefficientRow:
      properties:
        term:
          type: string
          title: Term
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: 'Multinomial: the class whose odds against the first this is about.'
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
          description: The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`).
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
        revision:
          type: integer
          title: Revision
        rows_measured:
          type: integer
          title: Rows Measured
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        model_check_p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Model Check P Value
          description: Null when the check cannot be run.
        model_check_fired:
          type: boolean
          title: Model Check Fired
        warnings:
          type: string
          title: Warnings
          description: The codes of the fit's warnings, with spaces between them. Empty when it has none.
        level:
          type: number
          title: Level
          description: Of the intervals.
      type: object
      required:
      - term
      - estimate
      - std_error
      - ci_low
      - ci_high
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      - revision
      - rows_measured
      - estimator
      - variance
      - model_check_p_value
      - model_check_fired
      - warnings
      - level
      title: CoefficientRow
      description: One term of a fit.
    Column:
      properties:
        name:
          type: string
          title: Name
        type:
          type: string
          enum:
          - number
          - category
          - boolean
          - date
          - text
          title: Type
        missing:
          type: integer
          title: Missing
          description: How many rows have no value.
        likely_id:
          type: boolean
          title: Likely Id
          description: Whether it looks like the ids of a dataset whose rows are numbered.
          default: false
        percent:
          anyOf:
          - type: string
            enum:
            - fraction
            - points
          - type: 'null'
          title: Percent
          description: The scale on which its percentages were read.
        censored:
          type: boolean
          title: Censored
          description: Whether this text column holds numbers and readings such as `<0.05`. It cannot be a covariate.
          default: false
        substitute:
          anyOf:
          - type: string
            enum:
            - keep
            - limit
            - half
            - zero
          - type: 'null'
          title: Substitute
          description: What this number column has in place of such readings. It cannot be a response.
        source:
          anyOf:
          - type: string
          - type: 'null'
          title: Source
          description: The censored column that it was made from.
        edition:
          type: integer
          title: Edition
          description: 'Of a column that was added after the upload: 1 if the first such file brought it, and so
            on.'
          default: 0
      type: object
      required:
      - name
      - type
      - missing
      title: Column
      description: The fields after `missing` are there only where they apply.
    Comparison:
      properties:
        added_terms:
          items:
            type: string
          type: array
          title: Added Terms
        dropped_terms:
          items:
            type: string
          type: array
          title: Dropped Terms
        df:
          anyOf:
          - type: integer
          - type: 'null'
          title: Df
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
          description: 'If one model is the other with further terms: Wald''s test that those are all 0.'
        rows:
          type: integer
          title: Rows
          description: The measured rows that both models can predict from the other rows.
        present_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Present Error
          description: Root mean squared error, as measured, when the unweighted fit to the others predicts each
            such row.
        trial_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Trial Error
      type: object
      required:
      - added_terms
      - dropped_terms
      - df
      - p_value
      - rows
      - present_error
      - trial_error
      title: Comparison
      description: The trial against the present model.
    Contrast:
      properties:
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
          description: The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`).
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why there are no figures.
      type: object
      required:
      - estimate
      - std_error
      - ci_low
      - ci_high
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      - reason
      title: Contrast
    Contrasts:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: 'As used: always `robust` under `weighted` and `assisted`, and when it is clustered.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
          description: 'As used: always `population` under `unweighted`.'
        about:
          type: string
          title: About
          description: Which rows the fit stands for, and what its intervals are about, in plain words.
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        contrasts:
          items:
            $ref: '#/components/schemas/Contrast'
          type: array
          title: Contrasts
      type: object
      required:
      - estimator
      - variance
      - scope
      - about
      - level
      - revision
      - warnings
      - contrasts
      title: Contrasts
    CovarianceRow:
      properties:
        term:
          type: string
          title: Term
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
        other_term:
          type: string
          title: Other Term
        other_class:
          anyOf:
          - type: string
          - type: 'null'
          title: Other Class
        covariance:
          anyOf:
          - type: number
          - type: 'null'
          title: Covariance
        correlation:
          anyOf:
          - type: number
          - type: 'null'
          title: Correlation
        revision:
          type: integer
          title: Revision
        rows_measured:
          type: integer
          title: Rows Measured
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        model_check_p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Model Check P Value
          description: Null when the check cannot be run.
        model_check_fired:
          type: boolean
          title: Model Check Fired
        warnings:
          type: string
          title: Warnings
          description: The codes of the fit's warnings, with spaces between them. Empty when it has none.
      type: object
      required:
      - term
      - other_term
      - covariance
      - correlation
      - revision
      - rows_measured
      - estimator
      - variance
      - model_check_p_value
      - model_check_fired
      - warnings
      title: CovarianceRow
      description: One cell of a fit's covariance matrix.
    Dataset:
      properties:
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Null after a dry run.
        name:
          type: string
          title: Name
        rows:
          type: integer
          title: Rows
        id_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Id Column
          description: Null when rows are numbered from 1.
        columns:
          items:
            $ref: '#/components/schemas/Column'
          type: array
          title: Columns
        notices:
          items:
            type: string
          type: array
          title: Notices
          description: Every guess made in reading the file, and whether it repeats another dataset.
        registered:
          type: boolean
          title: Registered
          description: Whether the rows stay in Parquet files that an operator registered.
          default: false
        created_at:
          type: string
          format: date-time
          title: Created At
        dry_run:
          type: boolean
          title: Dry Run
          default: false
      type: object
      required:
      - id
      - name
      - rows
      - id_column
      - columns
      - notices
      - registered
      - created_at
      - dry_run
      title: Dataset
      description: A table of covariates. Rows and columns can be added, and no cell ever changes.
    DatasetChange:
      properties:
        name:
          type: string
          maxLength: 500
          minLength: 1
          pattern: \S
          title: Name
      additionalProperties: false
      type: object
      required:
      - name
      title: DatasetChange
      examples:
      - name: Plates, spring
    Dispute:
      properties:
        row_id:
          type: string
          title: Row Id
        response:
          type: string
          title: Response
        readings:
          items:
            $ref: '#/components/schemas/DisputedReading'
          type: array
          title: Readings
      type: object
      required:
      - row_id
      - response
      - readings
      title: Dispute
      description: A row whose readers disagree. Until it is settled, the fit takes the mean of its readings.
    DisputedReading:
      properties:
        recorded_by:
          type: string
          title: Recorded By
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        note:
          anyOf:
          - type: string
          - type: 'null'
          title: Note
      type: object
      required:
      - recorded_by
      - value
      - below
      - above
      - note
      title: DisputedReading
      description: With neither a value nor limits, its reader found the row unmeasurable.
    Draw:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        status:
          type: string
          enum:
          - running
          - done
          - failed
          title: Status
        progress:
          type: number
          title: Progress
          description: From 0 to 1.
        batch_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Batch Id
          description: The result, once `done`.
        problem:
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
          description: The cause, once `failed`.
      type: object
      required:
      - id
      - study_id
      - status
      - progress
      - batch_id
      - problem
      title: Draw
      description: A batch being drawn in the background.
    Estimated:
      properties:
        estimate:
          type: number
          title: Estimate
        ci_low:
          type: number
          title: Ci Low
        ci_high:
          type: number
          title: Ci High
      type: object
      required:
      - estimate
      - ci_low
      - ci_high
      title: Estimated
      description: With a 95% interval.
    Event:
      properties:
        number:
          type: integer
          title: Number
          description: For a value, this is also the measurement's id.
        revision:
          type: integer
          title: Revision
        action:
          type: string
          enum:
          - measured
          - replicated
          - seconded
          - settled
          - corrected
          - retracted
          - failed
          - unmeasurable
          - noted
          - excluded
          - restored
          - drawn
          - cancelled
          - appended
          - changed
          title: Action
        row_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Row Id
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: Null for what concerns the whole study.
        batch_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Batch Id
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        supersedes:
          anyOf:
          - type: integer
          - type: 'null'
          title: Supersedes
          description: The number of the event whose value this one corrects or withdraws.
        note:
          anyOf:
          - type: string
          - type: 'null'
          title: Note
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
        flag:
          anyOf:
          - type: string
          - type: 'null'
          title: Flag
        submission_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Submission Id
          description: The request that brought it.
        undoes:
          anyOf:
          - type: string
          - type: 'null'
          title: Undoes
          description: The submission that this event helps to undo.
        recorded_by:
          type: string
          title: Recorded By
        recorded_at:
          type: string
          format: date-time
          title: Recorded At
      type: object
      required:
      - number
      - revision
      - action
      - row_id
      - response
      - batch_id
      - value
      - below
      - above
      - supersedes
      - note
      - reason
      - flag
      - submission_id
      - undoes
      - recorded_by
      - recorded_at
      title: Event
      description: One entry of a study's history, which is only ever added to.
    Example:
      properties:
        row_id:
          type: string
          title: Row Id
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: May be null in a study with only one.
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        status:
          anyOf:
          - type: string
            enum:
            - failed
            - unmeasurable
          - type: 'null'
          title: Status
      type: object
      required:
      - row_id
      - response
      - value
      - below
      - above
      - status
      title: Example
      description: One result, as it was read.
    Exclusion:
      properties:
        row_id:
          type: string
          title: Row Id
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
        recorded_by:
          type: string
          title: Recorded By
        recorded_at:
          type: string
          format: date-time
          title: Recorded At
      type: object
      required:
      - row_id
      - reason
      - recorded_by
      - recorded_at
      title: Exclusion
      description: A row that is excluded now.
    Fault:
      properties:
        line:
          anyOf:
          - type: integer
          - type: 'null'
          title: Line
          description: The line of a file, or the place in a JSON list, counted from 1.
        column:
          anyOf:
          - type: string
          - type: 'null'
          title: Column
          description: The column or field.
        value:
          anyOf:
          - type: string
          - type: 'null'
          title: Value
          description: What was sent.
        message:
          type: string
          title: Message
      type: object
      required:
      - line
      - column
      - value
      - message
      title: Fault
      description: One thing wrong with a table or a request.
    Fit:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: 'As used: always `robust` under `weighted` and `assisted`, and when it is clustered.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
          description: 'As used: always `population` under `unweighted`.'
        about:
          type: string
          title: About
          description: Which rows the fit stands for, and what its intervals are about, in plain words.
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        rows_measured:
          type: integer
          title: Rows Measured
        dispersion:
          type: number
          title: Dispersion
        bias_reduced:
          type: boolean
          title: Bias Reduced
          description: Whether Firth's penalty was used.
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
        coefficients:
          items:
            $ref: '#/components/schemas/Coefficient'
          type: array
          title: Coefficients
        covariance:
          items:
            items:
              anyOf:
              - type: number
              - type: 'null'
            type: array
          type: array
          title: Covariance
          description: In the order of the coefficients.
        model_check:
          $ref: '#/components/schemas/ModelCheck'
        term_tests:
          items:
            $ref: '#/components/schemas/TermTest'
          type: array
          title: Term Tests
        family:
          type: string
          enum:
          - linear
          - logistic
          - poisson
          - gamma
          - negative_binomial
          - multinomial
          title: Family
          description: With `transform`, as in the model of this revision.
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
        cluster:
          anyOf:
          - type: string
          - type: 'null'
          title: Cluster
          description: The column by which the variance is clustered.
        shape:
          anyOf:
          - type: number
          - type: 'null'
          title: Shape
          description: 'Negative binomial: θ in the variance μ + μ²/θ. It is very large for counts that are Poisson''s.'
        assistance:
          anyOf:
          - $ref: '#/components/schemas/Assistance'
          - type: 'null'
          description: Under `assisted`.
      type: object
      required:
      - estimator
      - variance
      - scope
      - about
      - level
      - revision
      - warnings
      - rows_measured
      - dispersion
      - bias_reduced
      - response
      - coefficients
      - covariance
      - model_check
      - term_tests
      - family
      - transform
      - cluster
      - shape
      - assistance
      title: Fit
      description: Coefficients and covariance at one revision of a study's measurements.
    FitHistoryRow:
      properties:
        term:
          type: string
          title: Term
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: 'Multinomial: the class whose odds against the first this is about.'
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio
          description: The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`).
        ratio_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio Low
        ratio_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ratio High
        revision:
          type: integer
          title: Revision
        rows_measured:
          type: integer
          title: Rows Measured
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        model_check_p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Model Check P Value
          description: Null when the check cannot be run.
        model_check_fired:
          type: boolean
          title: Model Check Fired
        warnings:
          type: string
          title: Warnings
          description: The codes of the fit's warnings, with spaces between them. Empty when it has none.
        level:
          type: number
          title: Level
          description: Of the intervals.
        time:
          type: string
          format: date-time
          title: Time
          description: When the revision was made.
      type: object
      required:
      - term
      - estimate
      - std_error
      - ci_low
      - ci_high
      - p_value
      - ratio
      - ratio_low
      - ratio_high
      - revision
      - rows_measured
      - estimator
      - variance
      - model_check_p_value
      - model_check_fired
      - warnings
      - level
      - time
      title: FitHistoryRow
      description: One term of the fit at one revision.
    FitWarning:
      properties:
        code:
          type: string
          title: Code
        message:
          type: string
          title: Message
      type: object
      required:
      - code
      - message
      title: FitWarning
    Flag:
      properties:
        row_id:
          type: string
          title: Row Id
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: May be null in a study with only one.
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        expected:
          anyOf:
          - type: number
          - type: 'null'
          title: Expected
          description: Null if it is the plausible range that the value is outside.
        message:
          type: string
          title: Message
      type: object
      required:
      - row_id
      - response
      - value
      - below
      - above
      - expected
      - message
      title: Flag
      description: A stored value that is far from what the fit predicts, or outside the plausible range.
    Forecast:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
        method:
          type: string
          enum:
          - sample
          - osumc
          - poisson
          - design
          - assisted
          title: Method
        terms:
          items:
            type: string
          type: array
          title: Terms
        rows_measured:
          type: integer
          title: Rows Measured
        rows_pending:
          type: integer
          title: Rows Pending
        rows_left:
          type: integer
          title: Rows Left
        std_errors:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          title: Std Errors
          description: Today's.
        steps:
          items:
            $ref: '#/components/schemas/ForecastStep'
          type: array
          title: Steps
        target:
          anyOf:
          - $ref: '#/components/schemas/ForecastTarget'
          - type: 'null'
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random would give today's precision.
      type: object
      required:
      - estimator
      - variance
      - scope
      - method
      - terms
      - rows_measured
      - rows_pending
      - rows_left
      - std_errors
      - steps
      - target
      - equivalent_random_rows
      title: Forecast
      description: What more measurements would buy.
    ForecastStep:
      properties:
        more:
          type: integer
          title: More
        rows_measured:
          type: integer
          title: Rows Measured
        std_errors:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          title: Std Errors
          description: One for each of the forecast's terms.
      type: object
      required:
      - more
      - rows_measured
      - std_errors
      title: ForecastStep
      description: After the pending rows and `more` others.
    ForecastTarget:
      properties:
        reached:
          type: boolean
          title: Reached
          description: Skewed readings must also be many enough for their errors to be believed; `reason` then says
            so.
        more_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: More Rows
          description: Rows to draw beyond the pending ones; null when the pool cannot reach the target.
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
        limiting_term:
          anyOf:
          - type: string
          - type: 'null'
          title: Limiting Term
          description: The last term to meet its target.
      type: object
      required:
      - reached
      - more_rows
      - reason
      - limiting_term
      title: ForecastTarget
    Health:
      properties:
        status:
          type: string
          const: ok
          title: Status
          default: ok
      type: object
      required:
      - status
      title: Health
    Import:
      properties:
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'Default: the study''s first.'
        column:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Column
          description: 'Default: the column named as the response.'
        dry_run:
          type: boolean
          title: Dry Run
          default: false
      additionalProperties: false
      type: object
      title: Import
      description: Take the responses that a dataset column already holds.
    InteractionTerm:
      properties:
        interaction:
          items:
            type: string
            maxLength: 500
            minLength: 1
          type: array
          maxItems: 6
          minItems: 2
          title: Interaction
      additionalProperties: false
      type: object
      required:
      - interaction
      title: InteractionTerm
      description: The product of columns.
    Item:
      properties:
        row_id:
          type: string
          title: Row Id
        covariates:
          additionalProperties:
            anyOf:
            - type: boolean
            - type: number
            - type: string
            - type: 'null'
          type: object
          title: Covariates
        probability:
          anyOf:
          - type: number
          - type: 'null'
          title: Probability
          description: The chance of this row in a single draw; null under `design`.
        draws:
          type: integer
          title: Draws
          description: How often `osumc` drew the row; it is measured once.
        status:
          type: string
          enum:
          - pending
          - measured
          - failed
          - unmeasurable
          - excluded
          - cancelled
          title: Status
          description: '`pending` while any response is; then `measured` if any is.'
        responses:
          anyOf:
          - additionalProperties:
              type: string
              enum:
              - available
              - pending
              - measured
              - failed
              - unmeasurable
            type: object
          - type: 'null'
          title: Responses
          description: Its status for each response, in a study with several.
        second:
          type: boolean
          title: Second
          description: 'Only in a claim: the row has someone else''s reading, and waits for the holder''s.'
          default: false
      type: object
      required:
      - row_id
      - covariates
      - probability
      - draws
      - status
      - responses
      title: Item
      description: One row of a batch.
    Labels:
      properties:
        negative:
          type: string
          maxLength: 500
          minLength: 1
          title: Negative
          description: Stored as 0.
        positive:
          type: string
          maxLength: 500
          minLength: 1
          title: Positive
          description: Stored as 1.
      additionalProperties: false
      type: object
      required:
      - negative
      - positive
      title: Labels
      description: The lab's own words for the two outcomes of a logistic study.
    LogTerm:
      properties:
        log:
          type: string
          maxLength: 500
          minLength: 1
          title: Log
      additionalProperties: false
      type: object
      required:
      - log
      title: LogTerm
      description: The natural logarithm of a number column.
    MadeToken:
      properties:
        id:
          type: string
          title: Id
        name:
          type: string
          title: Name
        role:
          type: string
          enum:
          - viewer
          - technician
          - admin
          title: Role
        study_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Study Id
        created_at:
          type: string
          format: date-time
          title: Created At
        revoked_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Revoked At
        token:
          type: string
          title: Token
          description: The secret. It is not stored, and cannot be had again.
      type: object
      required:
      - id
      - name
      - role
      - study_id
      - created_at
      - revoked_at
      - token
      title: MadeToken
      description: A new token, with its secret.
    MadeWebhook:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        url:
          type: string
          title: Url
        events:
          items:
            type: string
            enum:
            - batch.drawn
            - batch.done
            - target.reached
            - dispute.opened
          type: array
          title: Events
        created_at:
          type: string
          format: date-time
          title: Created At
        waiting:
          type: integer
          title: Waiting
          description: The messages that are still to be sent.
          default: 0
        given_up:
          type: integer
          title: Given Up
          description: Those that never got through.
          default: 0
        last_error:
          anyOf:
          - type: string
          - type: 'null'
          title: Last Error
          description: Of the latest message among both.
        secret:
          type: string
          title: Secret
          description: For the receiver, to verify signatures with. It is not given again.
      type: object
      required:
      - id
      - study_id
      - url
      - events
      - created_at
      - waiting
      - given_up
      - last_error
      - secret
      title: MadeWebhook
    Mean:
      properties:
        group:
          anyOf:
          - type: boolean
          - type: number
          - type: string
          - type: 'null'
          title: Group
          description: The value of `by`. Null without `by`, and for the rows where it is missing.
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: With several classes, the one whose share this is.
        rows:
          type: integer
          title: Rows
          description: The group's rows in the pool, but for excluded and unmeasurable ones.
        rows_measured:
          type: integer
          title: Rows Measured
        estimate:
          anyOf:
          - type: number
          - type: 'null'
          title: Estimate
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random from the pool would give this mean as precisely.
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why there are no figures.
      type: object
      required:
      - group
      - rows
      - rows_measured
      - estimate
      - std_error
      - ci_low
      - ci_high
      - equivalent_random_rows
      - reason
      title: Mean
    Means:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        basis:
          type: string
          enum:
          - design
          - model
          title: Basis
          description: Whether the means rest on the rows' chances alone, or on the model too.
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
        stands_for:
          type: string
          title: Stands For
          description: '`Whole pool`, or a name for the part of it that the measured rows stand for.'
        about:
          type: string
          title: About
          description: The same, and what the intervals are about, in plain words.
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random would give the items the same summed variance.
        by:
          anyOf:
          - type: string
          - type: 'null'
          title: By
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        items:
          items:
            $ref: '#/components/schemas/Mean'
          type: array
          title: Items
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        notices:
          items:
            type: string
          type: array
          title: Notices
      type: object
      required:
      - estimator
      - basis
      - scope
      - stands_for
      - about
      - equivalent_random_rows
      - by
      - level
      - revision
      - items
      - warnings
      - notices
      title: Means
      description: The mean response of the pool; for a yes or no, its prevalence.
    Measurement:
      properties:
        id:
          type: string
          title: Id
        row_id:
          type: string
          title: Row Id
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: May be null in a study with only one.
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        note:
          anyOf:
          - type: string
          - type: 'null'
          title: Note
        flag:
          anyOf:
          - type: string
          - type: 'null'
          title: Flag
          description: Why the value looked wrong when it came.
        revision:
          type: integer
          title: Revision
        recorded_by:
          type: string
          title: Recorded By
        recorded_at:
          type: string
          format: date-time
          title: Recorded At
      type: object
      required:
      - id
      - row_id
      - response
      - value
      - below
      - above
      - note
      - flag
      - revision
      - recorded_by
      - recorded_at
      title: Measurement
      description: One reading of one row.
    ModelCheck:
      properties:
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
        statistic:
          anyOf:
          - type: number
          - type: 'null'
          title: Statistic
        df:
          anyOf:
          - type: integer
          - type: 'null'
          title: Df
        fired:
          type: boolean
          title: Fired
          description: 'True when they do not, at the 5% level: the model is then wrong in a way that matters.'
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why the test cannot be run.
      type: object
      required:
      - p_value
      - statistic
      - df
      - fired
      - reason
      title: ModelCheck
      description: A test of whether the weighted and the unweighted estimator aim at the same coefficients.
    NewBatch:
      properties:
        kind:
          anyOf:
          - type: string
            enum:
            - pilot
            - optimal
          - type: 'null'
          title: Kind
          description: 'A `pilot` is a random sample; an `optimal` batch uses what is measured so far. Default:
            whichever the

            study needs next.'
        size:
          anyOf:
          - type: integer
            maximum: 2147483647.0
            minimum: 1.0
          - type: 'null'
          title: Size
          description: How many rows. Needed unless `spend` or `strata` is given.
        spend:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Spend
          description: 'In a study with a cost column: how much the batch may cost, in place of `size`.'
        method:
          anyOf:
          - type: string
            enum:
            - sample
            - osumc
            - poisson
            - design
            - assisted
          - type: 'null'
          title: Method
          description: 'Default: `assisted` if that is the study''s estimator, and otherwise `sample`. Both are
            safe when the

            model may be wrong; `design` is the most precise when it is right.'
        criterion:
          type: string
          enum:
          - A
          - L
          - D
          title: Criterion
          description: '`D` needs the method `design`.'
          default: A
        focus:
          anyOf:
          - items:
              type: string
              maxLength: 10000
            type: array
            minItems: 1
            x-limit: max_focus
          - items:
              items:
                type: number
              type: array
              x-limit-in-all: max_focus
            type: array
            minItems: 1
            x-limit: max_focus
          - type: 'null'
          title: Focus
          description: The terms whose precision matters, or the rows of a matrix L.
        stratify_by:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Stratify By
          description: 'For a pilot: a category, boolean or 0/1 column whose levels get equal shares.'
        strata:
          anyOf:
          - additionalProperties:
              type: integer
              maximum: 2147483647.0
              minimum: 0.0
            propertyNames:
              maxLength: 10000
            type: object
            maxProperties: 1000
            minProperties: 1
          - type: 'null'
          title: Strata
          description: 'In place of equal shares: the rows for each level. Others get none; "" is the missing value.'
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'Draw only among rows that match: for each column (or the id), a list of values or a range.'
        responses:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 50
            minItems: 1
          - type: 'null'
          title: Responses
          description: 'Whose precision the rows are chosen for. Default: the first''s. Every response is measured
            on them.'
        questions:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 50
            minItems: 1
          - type: 'null'
          title: Questions
          description: 'The names of those to aim at. Default: all of the study''s, or all of those `responses`.'
        seed:
          anyOf:
          - type: integer
            maximum: 9.223372036854776e+18
            minimum: 0.0
          - type: 'null'
          title: Seed
          description: 'The same data, measurements and seed give the same batch. Default: random.'
      additionalProperties: false
      type: object
      title: NewBatch
      description: Which rows to choose, and how many.
      examples:
      - size: 50
      - kind: optimal
        size: 100
    NewClaim:
      properties:
        size:
          type: integer
          maximum: 10000.0
          minimum: 1.0
          title: Size
          description: The most items to take.
          default: 1
        holder:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Holder
          description: 'Who is at the bench. Default: the token''s name.'
        lease_seconds:
          type: integer
          maximum: 7776000.0
          minimum: 1.0
          title: Lease Seconds
          default: 28800
        batch_id:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Batch Id
          description: Take items of this batch only.
        include_failed:
          type: boolean
          title: Include Failed
          description: Also take failed items, to try them again. They come last.
          default: false
      additionalProperties: false
      type: object
      title: NewClaim
      description: Ask for the next items in the queue.
      examples:
      - holder: bench-1
        size: 8
    NewContrasts:
      properties:
        contrasts:
          items:
            anyOf:
            - additionalProperties:
                type: number
              propertyNames:
                maxLength: 10000
              type: object
              x-limit-in-all: max_focus
            - items:
                type: number
              type: array
              x-limit-in-all: max_focus
          type: array
          maxItems: 1000
          minItems: 1
          title: Contrasts
          description: Each is a weight per named term, or a list with one weight for every term.
      additionalProperties: false
      type: object
      required:
      - contrasts
      title: NewContrasts
      description: The rows of a matrix L.
      examples:
      - contrasts:
        - solvent[MeOH]: 1
          solvent[THF]: -1
    NewMeasurement:
      additionalProperties: false
      description: A value for one row, or an outcome in its place.
      properties:
        row_id:
          maxLength: 10000
          minLength: 1
          title: Row Id
          type: string
        value:
          anyOf:
          - type: boolean
          - type: number
          - maxLength: 10000
            type: string
          - type: 'null'
          default: null
          description: 'A number, a count or a class''s label. Logistic: 0/1, true/false, yes/no or the study''s
            labels.'
          title: Value
        below:
          anyOf:
          - type: number
          - type: 'null'
          default: null
          description: 'Linear, in the place of a value: it is under this limit. With `above`, it lies between the
            two.'
          title: Below
        above:
          anyOf:
          - type: number
          - type: 'null'
          default: null
          description: 'Linear, in the place of a value: it is over this limit.'
          title: Above
        status:
          anyOf:
          - enum:
            - failed
            - unmeasurable
            type: string
          - type: 'null'
          default: null
          description: '`failed` may be tried again; `unmeasurable` is never offered again.'
          title: Status
        note:
          anyOf:
          - maxLength: 10000
            type: string
          - type: 'null'
          default: null
          title: Note
        mode:
          anyOf:
          - enum:
            - correction
            - replicate
            - second
            type: string
          - type: 'null'
          default: null
          description: 'For a row that has a value: `correction` replaces it, `replicate` adds a reading, and `second`
            adds

            another person''s, made without seeing the first.'
          title: Mode
        reason:
          anyOf:
          - maxLength: 10000
            type: string
          - type: 'null'
          default: null
          description: Needed for a correction.
          title: Reason
        corrects:
          anyOf:
          - maxLength: 500
            minLength: 1
            type: string
          - type: 'null'
          default: null
          description: The id of the measurement to correct, when the row has several.
          title: Corrects
        response:
          anyOf:
          - maxLength: 500
            minLength: 1
            type: string
          - type: 'null'
          default: null
          description: 'What was measured. Default: the request''s `response`, or else the study''s first.'
          title: Response
      required:
      - row_id
      title: NewMeasurement
      type: object
    NewMeasurements:
      additionalProperties: false
      description: Stored all together or not at all.
      examples:
      - measurements:
        - row_id: A-17
          value: 3.2
        - note: The vial cracked
          row_id: A-18
          status: failed
      properties:
        measurements:
          items:
            $ref: '#/components/schemas/NewMeasurement'
          minItems: 1
          title: Measurements
          type: array
          x-limit: max_measurement_rows
      required:
      - measurements
      title: NewMeasurements
      type: object
    NewPredictions:
      properties:
        row_ids:
          anyOf:
          - items:
              type: string
              maxLength: 10000
              minLength: 1
            type: array
            minItems: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Row Ids
        rows:
          anyOf:
          - items:
              additionalProperties:
                anyOf:
                - type: boolean
                - type: number
                - type: string
                  maxLength: 100000
                - type: 'null'
              propertyNames:
                maxLength: 500
                minLength: 1
              type: object
              x-limit: max_columns
            type: array
            minItems: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Rows
          description: Each gives every column that the model uses.
      additionalProperties: false
      type: object
      title: NewPredictions
      description: Rows of the pool, or new covariates.
      examples:
      - rows:
        - dose: 2.5
          solvent: MeOH
    NewQuestion:
      properties:
        by:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 4
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: By
          description: One column or several, for an answer in each group of rows.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'Ask only about the rows that match: for each column (or the id), a list of values or a range.'
        scope:
          anyOf:
          - type: string
            enum:
            - population
            - pool
          - type: 'null'
          title: Scope
          description: 'What the intervals are about. Default: `population` for an effect or a regression, else
            `pool`.'
        target_margin:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Target Margin
          description: 'Half of the interval''s width to reach, in the answer''s own units: 0.03 for 3 points of
            a share.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: '`share`: of the readings above this.'
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: '`share`: of the readings below this.'
        level:
          anyOf:
          - type: number
            exclusiveMaximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Level
          description: '`quantile`: 0.5 is the median.'
        prediction:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Prediction
          description: 'For the kinds that judge a model: the column of its classes or scores.'
        versus:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Versus
          description: A second such column. The answer then has each, and the first less the second.
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: A score means yes from here up.
        model:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - cox
          - type: 'null'
          title: Model
          description: '`effect`: the model of the outcome.'
        outcome:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Outcome
          description: '`effect`: the column that the reading may affect. For `cox`, whether the event happened.'
        time:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Time
          description: '`effect`, for `cox`: how long each row was followed.'
        adjust:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 100
          - type: 'null'
          title: Adjust
          description: '`effect`: the other columns in the model.'
        log:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Log
          description: '`effect`: take the reading''s natural logarithm.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: '`regression`: this and the next are as in a study. A response''s first regression is its
            model.'
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
        intercept:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Intercept
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
        kind:
          type: string
          enum:
          - mean
          - total
          - share
          - quantile
          - accuracy
          - precision
          - recall
          - specificity
          - f1
          - kappa
          - confusion
          - auc
          - mae
          - rmse
          - effect
          - regression
          title: Kind
          description: '`mean`, `total`, `share` and `quantile` describe the readings. `effect` puts them in a model
            of another

            column, and `regression` explains them by other columns. The rest judge a `prediction` against them.'
        name:
          anyOf:
          - type: string
            maxLength: 100
            pattern: ^[^/\\\x00-\x1f]*[^/\\\x00-\x20.][^/\\\x00-\x1f]*$
          - type: 'null'
          title: Name
          description: 'Default: its kind.'
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'What it is about. Default: the study''s first response.'
      additionalProperties: false
      type: object
      required:
      - kind
      title: NewQuestion
      description: Something to know about what is measured. It can be asked before the measuring, or after.
      examples:
      - kind: mean
        name: mean
        target_margin: 0.05
    NewResponse:
      properties:
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
          description: 'Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study
            shows.'
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
          default: true
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
          default: true
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
          default: auto
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
          description: 'For a category, the level that the others are compared with. Default: the first in sorted
            order.'
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        measures:
          anyOf:
          - type: string
            enum:
            - number
            - count
            - yes_no
            - class
          - type: 'null'
          title: Measures
          description: What a reading is. A `class` needs `classes`.
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: 'In place of `measures`, for a regression: `linear` for a measurement, `logistic` for a yes
            or no,

            `gamma` for a skewed amount, `poisson` or `negative_binomial` for a count, `multinomial` for a class.'
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        name:
          type: string
          maxLength: 500
          minLength: 1
          title: Name
          description: What is measured. It heads a column of the worksheet.
        estimator:
          anyOf:
          - type: string
            enum:
            - unweighted
            - weighted
            - assisted
          - type: 'null'
          title: Estimator
          description: 'Default: the first response''s.'
        variance:
          anyOf:
          - type: string
            enum:
            - model
            - robust
          - type: 'null'
          title: Variance
          description: 'Default: the first response''s.'
        target_se:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - additionalProperties:
              type: number
              exclusiveMinimum: 0.0
            propertyNames:
              maxLength: 10000
            type: object
            minProperties: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Target Se
      additionalProperties: false
      type: object
      required:
      - name
      title: NewResponse
      description: 'One more thing to measure on a study''s rows.


        Its covariates, with their reference levels, `intercept`, `standardize` and `cluster`, default to those
        of

        the first response. `cost` belongs to the whole study.'
      examples:
      - family: linear
        name: purity
    NewStudy:
      properties:
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
          description: 'Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study
            shows.'
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
          default: true
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
          default: true
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
          default: auto
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
          description: 'For a category, the level that the others are compared with. Default: the first in sorted
            order.'
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        measures:
          anyOf:
          - type: string
            enum:
            - number
            - count
            - yes_no
            - class
          - type: 'null'
          title: Measures
          description: What a reading is. A `class` needs `classes`.
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: 'In place of `measures`, for a regression: `linear` for a measurement, `logistic` for a yes
            or no,

            `gamma` for a skewed amount, `poisson` or `negative_binomial` for a count, `multinomial` for a class.'
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        instructions:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Instructions
          description: Shown at the bench and in Excel worksheets.
        shown_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Shown Columns
          description: The columns in batches and worksheets, and all that technicians and one-study tokens can
            read.
        display:
          anyOf:
          - additionalProperties:
              type: string
              enum:
              - text
              - image
              - link
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Display
          description: The columns that reviewers read, in order. The bench then shows one row at a time.
        second_share:
          anyOf:
          - type: number
            maximum: 1.0
            minimum: 0.0
          - type: 'null'
          title: Second Share
          description: 'The share of rows that a second person reads. Technicians then see only their own readings.

            0 ends that, and keeps the agreement on the pages.'
        result_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Result Columns
          description: 'The dataset''s columns that are results. They are no covariates or helpers, and are not
            in batches and

            worksheets, unless named there. A new study''s default: those with the response''s name as a word in
            theirs.

            A column that results are imported from joins them.'
        dataset_id:
          type: string
          maxLength: 500
          minLength: 1
          title: Dataset Id
        name:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
            pattern: \S
          - type: 'null'
          title: Name
          description: 'Default: the dataset''s.'
        response:
          type: string
          maxLength: 500
          minLength: 1
          title: Response
          description: What is measured. A dataset column of this name is never a covariate.
          default: value
        questions:
          items:
            $ref: '#/components/schemas/NewQuestion'
          type: array
          maxItems: 50
          title: Questions
          description: Batches aim at them. With a `family`, the regression is a question too.
          default: []
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
          description: The default for this study's answers. `unweighted`, with the variance `model`, trusts the
            model.
          default: assisted
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: The default for this study's fits.
          default: robust
        budget:
          anyOf:
          - type: integer
            maximum: 2147483647.0
            minimum: 1.0
          - type: 'null'
          title: Budget
          description: The most rows that batches may bring the study to.
        cost_budget:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Cost Budget
          description: The same limit in the units of `cost`.
        target_se:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - additionalProperties:
              type: number
              exclusiveMinimum: 0.0
            propertyNames:
              maxLength: 10000
            type: object
            minProperties: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Target Se
          description: 'The standard error to reach: one for every term but the intercept, or one per named term.'
      additionalProperties: false
      type: object
      required:
      - dataset_id
      title: NewStudy
      description: What to measure on a dataset's rows, and what to know from it.
      examples:
      - dataset_id: ds_5f0c2a9e41b7d386
        measures: number
        questions:
        - kind: mean
      - budget: 300
        covariates:
        - solvent
        - temperature
        - degree: 2
          power: temperature
        dataset_id: ds_5f0c2a9e41b7d386
        family: linear
        response: yield
    NewToken:
      properties:
        name:
          type: string
          maxLength: 500
          minLength: 1
          title: Name
          description: The person or program. The history shows it beside what they record.
        role:
          type: string
          enum:
          - viewer
          - technician
          - admin
          title: Role
        study_id:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Study Id
          description: Limit the token to this study.
      additionalProperties: false
      type: object
      required:
      - name
      - role
      title: NewToken
      examples:
      - name: bench-1
        role: technician
    NewTrial:
      properties:
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
          description: 'Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study
            shows.'
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
          description: 'For a category, the level that the others are compared with. Default: the first in sorted
            order.'
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'Default: the study''s first.'
        estimator:
          anyOf:
          - type: string
            enum:
            - unweighted
            - weighted
            - assisted
          - type: 'null'
          title: Estimator
          description: '`weighted` aims at the whole pool''s fit, whether the model is right or not. So does `assisted`,
            more

            precisely, by learning from the helpers. Default: the study''s.'
        variance:
          anyOf:
          - type: string
            enum:
            - model
            - robust
          - type: 'null'
          title: Variance
          description: '`robust` does not trust the family''s variance. Default: the study''s.'
        scope:
          anyOf:
          - type: string
            enum:
            - population
            - pool
          - type: 'null'
          title: Scope
          description: 'What intervals are about: what measuring the whole `pool` would give, or the `population`
            behind it.

            Default: `population` for coefficients and predictions, and `pool` for means.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: Options that the new family does not take are dropped.
        level:
          type: number
          maximum: 0.999999
          exclusiveMinimum: 0.0
          title: Level
          description: 'Of the intervals. Default: 0.95.'
      additionalProperties: false
      type: object
      title: NewTrial
      description: Fields left out are as in the present model.
      examples:
      - transform: log
      - covariates:
        - solvent
        variance: robust
    NewWebhook:
      properties:
        url:
          type: string
          maxLength: 2000
          minLength: 1
          title: Url
          description: A public address, unless the server's FEWLABELS_WEBHOOK_NETWORKS allows another.
        events:
          items:
            type: string
            enum:
            - batch.drawn
            - batch.done
            - target.reached
            - dispute.opened
          type: array
          maxItems: 20
          minItems: 1
          title: Events
          default:
          - batch.drawn
          - batch.done
          - target.reached
          - dispute.opened
      additionalProperties: false
      type: object
      required:
      - url
      title: NewWebhook
      examples:
      - events:
        - batch.done
        url: https://hooks.example/fewlabels
    NextStep:
      properties:
        action:
          type: string
          enum:
          - draw_pilot
          - measure
          - draw_optimal
          - stop
          title: Action
        size:
          anyOf:
          - type: integer
          - type: 'null'
          title: Size
          description: How many rows to draw or to measure.
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: The response to draw for, if it is not the one that was asked about.
        rows_to_target:
          anyOf:
          - type: integer
          - type: 'null'
          title: Rows To Target
          description: About how many more rows every target takes, beyond any that are waiting.
        reason:
          anyOf:
          - type: string
            enum:
            - target
            - budget
            - pool
          - type: 'null'
          title: Reason
          description: 'Why to stop: every target is reached, or else the budget or the pool has run out.'
        message:
          type: string
          title: Message
      type: object
      required:
      - action
      - size
      - response
      - rows_to_target
      - reason
      - message
      title: NextStep
    Page_BatchSummary_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/BatchSummary'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[BatchSummary]
    Page_Claim_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Claim'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Claim]
    Page_Dataset_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Dataset'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Dataset]
    Page_Dispute_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Dispute'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Dispute]
    Page_Event_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Event'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Event]
    Page_Exclusion_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Exclusion'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Exclusion]
    Page_Measurement_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Measurement'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Measurement]
    Page_Question_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Question'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Question]
    Page_Residual_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Residual'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Residual]
    Page_Row_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Row'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Row]
    Page_StudyResponse_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/StudyResponse'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[StudyResponse]
    Page_Study_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Study'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Study]
    Page_Submission_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Submission'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Submission]
    Page_Token_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Token'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Token]
    Page_Webhook_:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Webhook'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many items the whole list has.
        next:
          anyOf:
          - type: string
          - type: 'null'
          title: Next
          description: The path and query of the next part; null on the last.
      type: object
      required:
      - items
      - total
      - next
      title: Page[Webhook]
    PowerTerm:
      properties:
        power:
          type: string
          maxLength: 500
          minLength: 1
          title: Power
        degree:
          type: integer
          maximum: 20.0
          minimum: 1.0
          title: Degree
      additionalProperties: false
      type: object
      required:
      - power
      - degree
      title: PowerTerm
      description: One power of a number column.
    Prediction:
      properties:
        row_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Row Id
        mean:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean
          description: The expected value, probability or count. Under a `transform`, the geometric mean.
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
          description: The interval of the mean.
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        prediction_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Prediction Low
          description: The interval of one new reading; null in a logistic or multinomial study.
        prediction_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Prediction High
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why there are no figures.
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: 'Multinomial: the likeliest class, whose chance the figures above give.'
        classes:
          anyOf:
          - items:
              $ref: '#/components/schemas/ClassChance'
            type: array
          - type: 'null'
          title: Classes
          description: 'Multinomial: the chance of every class.'
      type: object
      required:
      - row_id
      - mean
      - std_error
      - ci_low
      - ci_high
      - prediction_low
      - prediction_high
      - reason
      title: Prediction
    Predictions:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: 'As used: always `robust` under `weighted` and `assisted`, and when it is clustered.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
          description: 'As used: always `population` under `unweighted`.'
        about:
          type: string
          title: About
          description: Which rows the fit stands for, and what its intervals are about, in plain words.
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        predictions:
          items:
            $ref: '#/components/schemas/Prediction'
          type: array
          title: Predictions
      type: object
      required:
      - estimator
      - variance
      - scope
      - about
      - level
      - revision
      - warnings
      - predictions
      title: Predictions
    Problem:
      properties:
        type:
          type: string
          title: Type
          default: about:blank
        title:
          type: string
          title: Title
        status:
          type: integer
          title: Status
        code:
          type: string
          title: Code
          description: 'Stable: programs may branch on it.'
        detail:
          type: string
          title: Detail
          description: The cause and the remedy.
        errors:
          items:
            $ref: '#/components/schemas/Fault'
          type: array
          title: Errors
          description: The first 100 faults.
          default: []
        fields:
          items:
            type: string
          type: array
          title: Fields
          description: The parameters or fields of the request that could settle it, where they are known.
          default: []
      type: object
      required:
      - type
      - title
      - status
      - code
      - detail
      - errors
      - fields
      title: Problem
      description: An error, in the form of RFC 9457.
    Progress:
      properties:
        measured:
          type: integer
          title: Measured
        pending:
          type: integer
          title: Pending
        failed:
          type: integer
          title: Failed
        unmeasurable:
          type: integer
          title: Unmeasurable
        excluded:
          type: integer
          title: Excluded
        available:
          type: integer
          title: Available
        spent:
          type: integer
          title: Spent
          description: 'What counts against `budget`: rows that are pending or were attempted.'
        cost_spent:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost Spent
          description: The cost of those rows, in a study with a cost column.
        outside_pool:
          type: integer
          title: Outside Pool
          description: Rows in the first five counts that the model cannot use. They keep their state.
          default: 0
        measured_outside_pool:
          type: integer
          title: Measured Outside Pool
          description: 'Those of them that are measured: stored, but not in the fit.'
          default: 0
        pending_for_others:
          type: integer
          title: Pending For Others
          description: Rows in the queue that wait for other responses only.
          default: 0
        not_asked:
          type: integer
          title: Not Asked
          description: Available rows that were taken for other responses only. No draw takes them; a requeue does.
          default: 0
      type: object
      required:
      - measured
      - pending
      - failed
      - unmeasurable
      - excluded
      - available
      - spent
      - cost_spent
      - outside_pool
      - measured_outside_pool
      - pending_for_others
      - not_asked
      title: Progress
      description: A study's rows by status.
    ProgressRow:
      properties:
        study_id:
          type: string
          title: Study Id
        name:
          type: string
          title: Name
        family:
          type: string
          enum:
          - linear
          - logistic
          - poisson
          - gamma
          - negative_binomial
          - multinomial
          title: Family
        revision:
          type: integer
          title: Revision
        pool_rows:
          type: integer
          title: Pool Rows
        measured:
          type: integer
          title: Measured
        pending:
          type: integer
          title: Pending
        failed:
          type: integer
          title: Failed
        unmeasurable:
          type: integer
          title: Unmeasurable
        excluded:
          type: integer
          title: Excluded
        available:
          type: integer
          title: Available
        spent:
          type: integer
          title: Spent
          description: 'What counts against `budget`: rows that are pending or were attempted.'
        cost_spent:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost Spent
          description: The cost of those rows, in a study with a cost column.
        budget:
          anyOf:
          - type: integer
          - type: 'null'
          title: Budget
        cost_budget:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost Budget
        next_action:
          type: string
          title: Next Action
          description: '`draw_pilot`, `measure`, `draw_optimal` or `stop`.'
        next_message:
          type: string
          title: Next Message
        has_fit:
          type: boolean
          title: Has Fit
          description: False before the first fit, and in a study with no regression.
        model_check_fired:
          type: boolean
          title: Model Check Fired
        warnings:
          type: string
          title: Warnings
          description: The codes of the latest fit's warnings, with spaces between them. Answers have their own.
        outside_pool:
          type: integer
          title: Outside Pool
          description: Rows in the counts that the model cannot use.
        measured_outside_pool:
          type: integer
          title: Measured Outside Pool
      type: object
      required:
      - study_id
      - name
      - family
      - revision
      - pool_rows
      - measured
      - pending
      - failed
      - unmeasurable
      - excluded
      - available
      - spent
      - cost_spent
      - budget
      - cost_budget
      - next_action
      - next_message
      - has_fit
      - model_check_fired
      - warnings
      - outside_pool
      - measured_outside_pool
      title: ProgressRow
      description: Where a study stands.
    Question:
      properties:
        by:
          items:
            type: string
          type: array
          title: By
          default: []
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'Ask only about the rows that match: for each column (or the id), a list of values or a range.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
        target_margin:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Target Margin
          description: 'Half of the interval''s width to reach, in the answer''s own units: 0.03 for 3 points of
            a share.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: '`share`: of the readings above this.'
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: '`share`: of the readings below this.'
        level:
          anyOf:
          - type: number
            exclusiveMaximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Level
          description: '`quantile`: 0.5 is the median.'
        prediction:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Prediction
          description: 'For the kinds that judge a model: the column of its classes or scores.'
        versus:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Versus
          description: A second such column. The answer then has each, and the first less the second.
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: A score means yes from here up.
        model:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - cox
          - type: 'null'
          title: Model
          description: '`effect`: the model of the outcome.'
        outcome:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Outcome
          description: '`effect`: the column that the reading may affect. For `cox`, whether the event happened.'
        time:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Time
          description: '`effect`, for `cox`: how long each row was followed.'
        adjust:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 100
          - type: 'null'
          title: Adjust
          description: '`effect`: the other columns in the model.'
        log:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Log
          description: '`effect`: take the reading''s natural logarithm.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: '`regression`: this and the next are as in a study. A response''s first regression is its
            model.'
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
        intercept:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Intercept
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
        name:
          type: string
          title: Name
        kind:
          type: string
          enum:
          - mean
          - total
          - share
          - quantile
          - accuracy
          - precision
          - recall
          - specificity
          - f1
          - kappa
          - confusion
          - auc
          - mae
          - rmse
          - effect
          - regression
          title: Kind
        response:
          type: string
          title: Response
        title:
          type: string
          title: Title
          description: What is asked, in a few words.
      type: object
      required:
      - by
      - where
      - scope
      - target_margin
      - above
      - below
      - level
      - prediction
      - versus
      - threshold
      - model
      - outcome
      - time
      - adjust
      - log
      - family
      - covariates
      - intercept
      - exposure
      - transform
      - reference_levels
      - name
      - kind
      - response
      - title
      title: Question
    QuestionAnswer:
      properties:
        question:
          $ref: '#/components/schemas/Question'
        items:
          items:
            $ref: '#/components/schemas/AnswerItem'
          type: array
          title: Items
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        equivalent_random_rows:
          anyOf:
          - type: integer
          - type: 'null'
          title: Equivalent Random Rows
          description: How many rows chosen at random would give the main items the same summed variance.
        rows_measured:
          type: integer
          title: Rows Measured
        stands_for:
          type: string
          title: Stands For
          description: '`Whole pool`, or a name for the part of it that the answer stands for.'
        about:
          type: string
          title: About
          description: The same, and what the intervals are about, in plain words.
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        measures:
          type: string
          enum:
          - number
          - count
          - yes_no
          - class
          title: Measures
          description: What a reading is.
        unit:
          anyOf:
          - type: string
          - type: 'null'
          title: Unit
          description: The response's.
        ratio_name:
          anyOf:
          - type: string
          - type: 'null'
          title: Ratio Name
          description: What the items' ratios are called, if they have any.
      type: object
      required:
      - question
      - items
      - warnings
      - equivalent_random_rows
      - rows_measured
      - stands_for
      - about
      - estimator
      - scope
      - level
      - revision
      - measures
      - unit
      - ratio_name
      title: QuestionAnswer
      description: Read `warnings` before trusting the items.
    QuestionChange:
      properties:
        by:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 4
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: By
          description: One column or several, for an answer in each group of rows.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'Ask only about the rows that match: for each column (or the id), a list of values or a range.'
        scope:
          anyOf:
          - type: string
            enum:
            - population
            - pool
          - type: 'null'
          title: Scope
          description: 'What the intervals are about. Default: `population` for an effect or a regression, else
            `pool`.'
        target_margin:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Target Margin
          description: 'Half of the interval''s width to reach, in the answer''s own units: 0.03 for 3 points of
            a share.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: '`share`: of the readings above this.'
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: '`share`: of the readings below this.'
        level:
          anyOf:
          - type: number
            exclusiveMaximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Level
          description: '`quantile`: 0.5 is the median.'
        prediction:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Prediction
          description: 'For the kinds that judge a model: the column of its classes or scores.'
        versus:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Versus
          description: A second such column. The answer then has each, and the first less the second.
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: A score means yes from here up.
        model:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - cox
          - type: 'null'
          title: Model
          description: '`effect`: the model of the outcome.'
        outcome:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Outcome
          description: '`effect`: the column that the reading may affect. For `cox`, whether the event happened.'
        time:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Time
          description: '`effect`, for `cox`: how long each row was followed.'
        adjust:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 100
          - type: 'null'
          title: Adjust
          description: '`effect`: the other columns in the model.'
        log:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Log
          description: '`effect`: take the reading''s natural logarithm.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: '`regression`: this and the next are as in a study. A response''s first regression is its
            model.'
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
        intercept:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Intercept
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
        kind:
          anyOf:
          - type: string
            enum:
            - mean
            - total
            - share
            - quantile
            - accuracy
            - precision
            - recall
            - specificity
            - f1
            - kappa
            - confusion
            - auc
            - mae
            - rmse
            - effect
            - regression
          - type: 'null'
          title: Kind
          description: Fields that the new kind does not take are dropped.
        name:
          anyOf:
          - type: string
            maxLength: 100
            pattern: ^[^/\\\x00-\x1f]*[^/\\\x00-\x20.][^/\\\x00-\x1f]*$
          - type: 'null'
          title: Name
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
      additionalProperties: false
      type: object
      title: QuestionChange
      description: Fields left out stay as they are. Null clears one.
      examples:
      - target_margin: 0.02
    QuestionForecast:
      properties:
        target_margin:
          type: number
          title: Target Margin
        margin:
          anyOf:
          - type: number
          - type: 'null'
          title: Margin
          description: 'Today''s: the widest of the main items.'
        rows_measured:
          type: integer
          title: Rows Measured
        rows_pending:
          type: integer
          title: Rows Pending
        target:
          $ref: '#/components/schemas/ForecastTarget'
      type: object
      required:
      - target_margin
      - margin
      - rows_measured
      - rows_pending
      - target
      title: QuestionForecast
      description: What it would take to reach a margin, with batches that aim at this question alone.
    Range:
      properties:
        min:
          anyOf:
          - type: number
          - type: string
            maxLength: 10
            pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}$
            format: date
          - type: 'null'
          title: Min
        max:
          anyOf:
          - type: number
          - type: string
            maxLength: 10
            pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}$
            format: date
          - type: 'null'
          title: Max
      additionalProperties: false
      type: object
      title: Range
      description: Of numbers, or of days such as 2026-04-25. Both ends are included.
    RankedRow:
      properties:
        row_id:
          type: string
          title: Row Id
        mean:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean
          description: The expected value, probability or count. Under a `transform`, the geometric mean.
        std_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Std Error
        ci_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci Low
          description: The interval of the mean.
        ci_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Ci High
        prediction_low:
          anyOf:
          - type: number
          - type: 'null'
          title: Prediction Low
          description: The interval of one new reading; null in a logistic or multinomial study.
        prediction_high:
          anyOf:
          - type: number
          - type: 'null'
          title: Prediction High
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why there are no figures.
        class:
          anyOf:
          - type: string
          - type: 'null'
          title: Class
          description: 'Multinomial: the likeliest class, whose chance the figures above give.'
        classes:
          anyOf:
          - items:
              $ref: '#/components/schemas/ClassChance'
            type: array
          - type: 'null'
          title: Classes
          description: 'Multinomial: the chance of every class.'
        covariates:
          additionalProperties:
            anyOf:
            - type: boolean
            - type: number
            - type: string
            - type: 'null'
          type: object
          title: Covariates
        pending:
          type: boolean
          title: Pending
          description: Whether it is waiting to be measured.
          default: false
      type: object
      required:
      - row_id
      - mean
      - std_error
      - ci_low
      - ci_high
      - prediction_low
      - prediction_high
      - reason
      - covariates
      - pending
      title: RankedRow
    Ranking:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: 'As used: always `robust` under `weighted` and `assisted`, and when it is clustered.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
          description: 'As used: always `population` under `unweighted`.'
        about:
          type: string
          title: About
          description: Which rows the fit stands for, and what its intervals are about, in plain words.
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        order:
          type: string
          enum:
          - high
          - low
          title: Order
        items:
          items:
            $ref: '#/components/schemas/RankedRow'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many rows were ranked.
        notices:
          items:
            type: string
          type: array
          title: Notices
      type: object
      required:
      - estimator
      - variance
      - scope
      - about
      - level
      - revision
      - warnings
      - order
      - items
      - total
      - notices
      title: Ranking
      description: Rows that are neither measured nor excluded, by their predicted mean.
    Recorded:
      properties:
        accepted:
          type: integer
          title: Accepted
          description: New values, corrections, replicates and outcomes.
        unchanged:
          type: integer
          title: Unchanged
          description: Those that were stored already.
        blank:
          type: integer
          title: Blank
          description: Lines with neither value nor outcome, or awaited cells where there are several responses.
        revision:
          type: integer
          title: Revision
        flags:
          items:
            $ref: '#/components/schemas/Flag'
          type: array
          title: Flags
        notices:
          items:
            type: string
          type: array
          title: Notices
        doubts:
          items:
            type: string
          type: array
          title: Doubts
          description: Those of the notices that suggest the wrong file or column. Have a person read them.
          default: []
        examples:
          items:
            $ref: '#/components/schemas/Example'
          type: array
          title: Examples
          description: The first results that were accepted from a file or a column.
          default: []
        dry_run:
          type: boolean
          title: Dry Run
        submission_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Submission Id
          description: What undoes all of it. Null when nothing was stored.
      type: object
      required:
      - accepted
      - unchanged
      - blank
      - revision
      - flags
      - notices
      - doubts
      - examples
      - dry_run
      - submission_id
      title: Recorded
      description: What a request's measurements did.
    Renewal:
      properties:
        lease_seconds:
          type: integer
          maximum: 7776000.0
          minimum: 1.0
          title: Lease Seconds
          description: Counted from now.
          default: 28800
      additionalProperties: false
      type: object
      title: Renewal
    Requeue:
      properties:
        batch_id:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Batch Id
          description: Only this batch's rows.
        include_failed:
          type: boolean
          title: Include Failed
          description: Also the rows where this response failed, and another did not.
          default: false
      additionalProperties: false
      type: object
      title: Requeue
      description: Put rows that were taken for other responses back in the queue for this one.
      examples:
      - {}
    Residual:
      properties:
        row_id:
          type: string
          title: Row Id
        value:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Value
          description: A number, or in a multinomial study a label. Null if the reading is censored.
        below:
          anyOf:
          - type: number
          - type: 'null'
          title: Below
          description: 'Of a censored reading: the value is under this limit.'
        above:
          anyOf:
          - type: number
          - type: 'null'
          title: Above
          description: 'Of a censored reading: the value is over this limit.'
        fitted:
          type: number
          title: Fitted
          description: 'Multinomial: the chance of the class that was read.'
        residual:
          type: number
          title: Residual
          description: 'Standardised: mostly between -2 and 2 when the model is right.'
      type: object
      required:
      - row_id
      - value
      - below
      - above
      - fitted
      - residual
      title: Residual
      description: One measured row against the fit.
    ResponseChange:
      properties:
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
          description: 'Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study
            shows.'
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
          description: 'For a category, the level that the others are compared with. Default: the first in sorted
            order.'
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: Options that the new family does not take are dropped.
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        name:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Name
          description: Its results, questions and history follow it.
        estimator:
          anyOf:
          - type: string
            enum:
            - unweighted
            - weighted
            - assisted
          - type: 'null'
          title: Estimator
        variance:
          anyOf:
          - type: string
            enum:
            - model
            - robust
          - type: 'null'
          title: Variance
        target_se:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - additionalProperties:
              type: number
              exclusiveMinimum: 0.0
            propertyNames:
              maxLength: 10000
            type: object
            minProperties: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Target Se
      additionalProperties: false
      type: object
      title: ResponseChange
      description: Fields left out stay as they are. Null lifts the target, or puts an option back to its default.
      examples:
      - target_se: 0.05
        transform: log
    Retraction:
      properties:
        row_id:
          anyOf:
          - type: string
            maxLength: 10000
            minLength: 1
          - type: 'null'
          title: Row Id
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'With `row_id`: whose results. Default: the study''s first response''s.'
        measurement_id:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Measurement Id
        submission_id:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Submission Id
          description: What it corrected or displaced comes back. A result that has replaced one of its own stays.
        reason:
          type: string
          maxLength: 10000
          pattern: \S
          title: Reason
        recorded_by:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Recorded By
          description: Who the history names, on a server without tokens.
      additionalProperties: false
      type: object
      required:
      - reason
      title: Retraction
      description: Withdraw one measurement, or all that a row has, or all that a submission brought.
      examples:
      - reason: Wrong vial
        row_id: A-17
    Row:
      properties:
        row_id:
          type: string
          title: Row Id
        covariates:
          additionalProperties:
            anyOf:
            - type: boolean
            - type: number
            - type: string
            - type: 'null'
          type: object
          title: Covariates
      type: object
      required:
      - row_id
      - covariates
      title: Row
    RowSelection:
      properties:
        row_ids:
          items:
            type: string
            maxLength: 10000
            minLength: 1
          type: array
          minItems: 1
          title: Row Ids
          x-limit: max_measurement_rows
        reason:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Reason
      additionalProperties: false
      type: object
      required:
      - row_ids
      title: RowSelection
      description: Rows to exclude or to restore.
      examples:
      - reason: Spoiled
        row_ids:
        - A-17
    Settlement:
      properties:
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'Default: the study''s first.'
        row_id:
          type: string
          maxLength: 10000
          minLength: 1
          title: Row Id
        value:
          anyOf:
          - type: boolean
          - type: number
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Value
          description: Written as in a file, so `<0.05` is a limit.
        keep_all:
          type: boolean
          title: Keep All
          description: 'In the place of a value: the readings are all sound, and their mean stands.'
          default: false
        unmeasurable:
          type: boolean
          title: Unmeasurable
          description: 'In the place of a value: no reading stands, and the row is never offered again.'
          default: false
        reason:
          type: string
          maxLength: 10000
          pattern: \S
          title: Reason
        recorded_by:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Recorded By
          description: Who the history names, on a server without tokens.
      additionalProperties: false
      type: object
      required:
      - row_id
      - reason
      title: Settlement
      description: A lead's word on a row. It replaces the row's readings, which stay in the history.
      examples:
      - reason: Read it again
        row_id: A-17
        value: 3.2
    Status:
      properties:
        revision:
          type: integer
          title: Revision
        progress:
          $ref: '#/components/schemas/Progress'
        next_step:
          $ref: '#/components/schemas/NextStep'
      type: object
      required:
      - revision
      - progress
      - next_step
      title: Status
      description: Where a study stands, and what to do next.
    Study:
      properties:
        id:
          type: string
          title: Id
        covariates:
          items:
            oneOf:
            - type: string
              maxLength: 500
              minLength: 1
            - $ref: '#/components/schemas/PowerTerm'
            - $ref: '#/components/schemas/LogTerm'
            - $ref: '#/components/schemas/InteractionTerm'
          type: array
          title: Covariates
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
          default: true
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
          default: true
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
          default: auto
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          additionalProperties:
            type: string
          type: object
          title: Reference Levels
          description: For each category, the level that its terms are compared with.
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        measures:
          type: string
          enum:
          - number
          - count
          - yes_no
          - class
          title: Measures
        family:
          type: string
          enum:
          - linear
          - logistic
          - poisson
          - gamma
          - negative_binomial
          - multinomial
          title: Family
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        target_se:
          anyOf:
          - type: number
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Target Se
        terms:
          items:
            type: string
          type: array
          title: Terms
        pool_rows:
          type: integer
          title: Pool Rows
        rows_left_out:
          type: integer
          title: Rows Left Out
          description: 'Of the dataset: outside the filter, or without a usable cost or number of trials.'
        rows_outside_model:
          type: integer
          title: Rows Outside Model
          description: Of the pool, such as those with a blank covariate. They count in means, and not in the fit.
        notices:
          items:
            type: string
          type: array
          title: Notices
        progress:
          $ref: '#/components/schemas/Progress'
        instructions:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Instructions
          description: Shown at the bench and in Excel worksheets.
        shown_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Shown Columns
          description: The columns in batches and worksheets, and all that technicians and one-study tokens can
            read.
        display:
          anyOf:
          - additionalProperties:
              type: string
              enum:
              - text
              - image
              - link
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Display
          description: The columns that reviewers read, in order. The bench then shows one row at a time.
        second_share:
          anyOf:
          - type: number
            maximum: 1.0
            minimum: 0.0
          - type: 'null'
          title: Second Share
          description: 'The share of rows that a second person reads. Technicians then see only their own readings.

            0 ends that, and keeps the agreement on the pages.'
        result_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Result Columns
          description: 'The dataset''s columns that are results. They are no covariates or helpers, and are not
            in batches and

            worksheets, unless named there. A new study''s default: those with the response''s name as a word in
            theirs.

            A column that results are imported from joins them.'
        dataset_id:
          type: string
          title: Dataset Id
        name:
          type: string
          title: Name
        response:
          type: string
          title: Response
        responses:
          items:
            type: string
          type: array
          title: Responses
          description: The names of all its responses.
          default: []
        questions:
          items:
            $ref: '#/components/schemas/Question'
          type: array
          title: Questions
          default: []
        budget:
          anyOf:
          - type: integer
          - type: 'null'
          title: Budget
        cost_budget:
          anyOf:
          - type: number
          - type: 'null'
          title: Cost Budget
        suspect_values:
          items:
            $ref: '#/components/schemas/SuspectValue'
          type: array
          title: Suspect Values
          description: Each is among the `notices` too, until it is called real or its rows are excluded.
          default: []
        revision:
          type: integer
          title: Revision
          description: Rises with every change that can change a fit.
        archived:
          type: boolean
          title: Archived
          default: false
        created_at:
          type: string
          format: date-time
          title: Created At
      type: object
      required:
      - id
      - covariates
      - intercept
      - standardize
      - exposure
      - bias_reduction
      - transform
      - reference_levels
      - cluster
      - helpers
      - labels
      - trials
      - detection_limit
      - classes
      - cost
      - where
      - real_values
      - unit
      - plausible_range
      - tolerance
      - measures
      - family
      - estimator
      - variance
      - target_se
      - terms
      - pool_rows
      - rows_left_out
      - rows_outside_model
      - notices
      - progress
      - instructions
      - shown_columns
      - display
      - second_share
      - result_columns
      - dataset_id
      - name
      - response
      - responses
      - questions
      - budget
      - cost_budget
      - suspect_values
      - revision
      - archived
      - created_at
      title: Study
      description: 'Measurements on a dataset. The model and the progress are one response''s: by default the first.'
    StudyChange:
      properties:
        covariates:
          anyOf:
          - items:
              oneOf:
              - type: string
                maxLength: 500
                minLength: 1
              - $ref: '#/components/schemas/PowerTerm'
              - $ref: '#/components/schemas/LogTerm'
              - $ref: '#/components/schemas/InteractionTerm'
            type: array
            x-limit: max_terms
          - type: 'null'
          title: Covariates
          description: 'Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study
            shows.'
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          anyOf:
          - additionalProperties:
              type: string
              maxLength: 10000
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Reference Levels
          description: 'For a category, the level that the others are compared with. Default: the first in sorted
            order.'
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        family:
          anyOf:
          - type: string
            enum:
            - linear
            - logistic
            - poisson
            - gamma
            - negative_binomial
            - multinomial
          - type: 'null'
          title: Family
          description: Options that the new family does not take are dropped.
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        instructions:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Instructions
          description: Shown at the bench and in Excel worksheets.
        shown_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Shown Columns
          description: The columns in batches and worksheets, and all that technicians and one-study tokens can
            read.
        display:
          anyOf:
          - additionalProperties:
              type: string
              enum:
              - text
              - image
              - link
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Display
          description: The columns that reviewers read, in order. The bench then shows one row at a time.
        second_share:
          anyOf:
          - type: number
            maximum: 1.0
            minimum: 0.0
          - type: 'null'
          title: Second Share
          description: 'The share of rows that a second person reads. Technicians then see only their own readings.

            0 ends that, and keeps the agreement on the pages.'
        result_columns:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Result Columns
          description: 'The dataset''s columns that are results. They are no covariates or helpers, and are not
            in batches and

            worksheets, unless named there. A new study''s default: those with the response''s name as a word in
            theirs.

            A column that results are imported from joins them.'
        name:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
            pattern: \S
          - type: 'null'
          title: Name
        estimator:
          anyOf:
          - type: string
            enum:
            - unweighted
            - weighted
            - assisted
          - type: 'null'
          title: Estimator
        variance:
          anyOf:
          - type: string
            enum:
            - model
            - robust
          - type: 'null'
          title: Variance
        budget:
          anyOf:
          - type: integer
            maximum: 2147483647.0
            minimum: 1.0
          - type: 'null'
          title: Budget
        cost_budget:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Cost Budget
        target_se:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - additionalProperties:
              type: number
              exclusiveMinimum: 0.0
            propertyNames:
              maxLength: 10000
            type: object
            minProperties: 1
            x-limit: max_batch_size
          - type: 'null'
          title: Target Se
        archived:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Archived
          description: An archived study is left off the home page. Nothing else about it changes.
      additionalProperties: false
      type: object
      title: StudyChange
      description: Fields left out stay as they are. Null lifts a limit, or puts an option back to its default.
      examples:
      - budget: 400
        target_se: 0.05
      - covariates:
        - solvent
        - temperature
        - interaction:
          - solvent
          - temperature
    StudyResponse:
      properties:
        covariates:
          items:
            oneOf:
            - type: string
              maxLength: 500
              minLength: 1
            - $ref: '#/components/schemas/PowerTerm'
            - $ref: '#/components/schemas/LogTerm'
            - $ref: '#/components/schemas/InteractionTerm'
          type: array
          title: Covariates
        intercept:
          type: boolean
          title: Intercept
          description: Fit a constant term.
          default: true
        standardize:
          type: boolean
          title: Standardize
          description: Judge precision on standardised terms. Coefficients are always in the user's units.
          default: true
        exposure:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Exposure
          description: 'For counts: the column whose logarithm is the offset.'
        bias_reduction:
          type: string
          enum:
          - auto
          - always
          - never
          title: Bias Reduction
          description: Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist.
          default: auto
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
          description: 'Linear: fit the logarithm of the response. Values are still sent and shown as measured.'
        reference_levels:
          additionalProperties:
            type: string
          type: object
          title: Reference Levels
          description: For each category, the level that its terms are compared with.
        cluster:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cluster
          description: The column, such as a plate, whose rows share noise. Errors about the population allow for
            it.
        helpers:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            x-limit: max_columns
          - type: 'null'
          title: Helpers
          description: 'Columns for `assisted` to learn from, besides the model''s. Default: every usable one but
            responses.'
        labels:
          anyOf:
          - $ref: '#/components/schemas/Labels'
          - type: 'null'
          description: 'Logistic: the lab''s words for 0 and 1.'
        trials:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Trials
          description: 'Logistic: the column that says how many trials a row has. A reading is then a count of successes.'
        detection_limit:
          anyOf:
          - type: number
            maximum: 1.0e+100
            minimum: -1.0e+100
          - type: 'null'
          title: Detection Limit
          description: 'Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings.'
        classes:
          anyOf:
          - items:
              type: string
              maxLength: 500
              minLength: 1
            type: array
            maxItems: 20
            minItems: 2
          - type: 'null'
          title: Classes
          description: 'Multinomial: the labels that a reading can be. The first is the reference.'
        cost:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Cost
          description: The column that holds each row's cost.
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - type: boolean
                  - type: number
                  - type: string
                    maxLength: 100000
                  - type: 'null'
                type: array
                minItems: 1
                x-limit: max_batch_size
              - $ref: '#/components/schemas/Range'
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            maxProperties: 50
          - type: 'null'
          title: Where
          description: 'The pool is the rows that match: for each column (or the id), a list of values or a range.'
        real_values:
          anyOf:
          - additionalProperties:
              items:
                type: number
              type: array
              maxItems: 100
              minItems: 1
            propertyNames:
              maxLength: 500
              minLength: 1
            type: object
            x-limit: max_columns
          - type: 'null'
          title: Real Values
          description: 'By column: suspect values that are real, not blank. A change adds to them; null clears them.'
        unit:
          anyOf:
          - type: string
            maxLength: 50
          - type: 'null'
          title: Unit
          description: Shown beside the value. Nothing is converted.
        plausible_range:
          anyOf:
          - $ref: '#/components/schemas/Bounds'
          - type: 'null'
          description: A value outside it is stored, and flagged.
        tolerance:
          anyOf:
          - type: number
            minimum: 0.0
          - type: 'null'
          title: Tolerance
          description: 'Two people''s numbers that differ by more are a dispute. Default: from the other pairs.'
        measures:
          type: string
          enum:
          - number
          - count
          - yes_no
          - class
          title: Measures
        family:
          type: string
          enum:
          - linear
          - logistic
          - poisson
          - gamma
          - negative_binomial
          - multinomial
          title: Family
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
        target_se:
          anyOf:
          - type: number
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Target Se
        terms:
          items:
            type: string
          type: array
          title: Terms
        pool_rows:
          type: integer
          title: Pool Rows
        rows_left_out:
          type: integer
          title: Rows Left Out
          description: 'Of the dataset: outside the filter, or without a usable cost or number of trials.'
        rows_outside_model:
          type: integer
          title: Rows Outside Model
          description: Of the pool, such as those with a blank covariate. They count in means, and not in the fit.
        notices:
          items:
            type: string
          type: array
          title: Notices
        progress:
          $ref: '#/components/schemas/Progress'
        name:
          type: string
          title: Name
      type: object
      required:
      - covariates
      - intercept
      - standardize
      - exposure
      - bias_reduction
      - transform
      - reference_levels
      - cluster
      - helpers
      - labels
      - trials
      - detection_limit
      - classes
      - cost
      - where
      - real_values
      - unit
      - plausible_range
      - tolerance
      - measures
      - family
      - estimator
      - variance
      - target_se
      - terms
      - pool_rows
      - rows_left_out
      - rows_outside_model
      - notices
      - progress
      - name
      title: StudyResponse
      description: One thing that is measured on a study's rows, with its own model.
    StudyRow:
      properties:
        row_id:
          type: string
          title: Row Id
        covariates:
          additionalProperties:
            anyOf:
            - type: boolean
            - type: number
            - type: string
            - type: 'null'
          type: object
          title: Covariates
        status:
          type: string
          enum:
          - available
          - pending
          - measured
          - failed
          - unmeasurable
          title: Status
        excluded:
          type: boolean
          title: Excluded
        batch_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Batch Id
          description: The batch that last issued it, unless that was cancelled.
        claimed_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Claimed By
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
          description: Whose `status` and `measurements` these are.
        measurements:
          items:
            $ref: '#/components/schemas/Measurement'
          type: array
          title: Measurements
          description: In a study with second readings, a technician is shown only their own.
        second_reading:
          anyOf:
          - type: string
            enum:
            - wanted
            - given
            - settled
          - type: 'null'
          title: Second Reading
          description: Whether it waits for the caller's second reading, has theirs beside another's, or is settled.
      type: object
      required:
      - row_id
      - covariates
      - status
      - excluded
      - batch_id
      - claimed_by
      - response
      - measurements
      - second_reading
      title: StudyRow
      description: One row of the pool, as the study sees it.
    Submission:
      properties:
        id:
          type: string
          title: Id
        source:
          anyOf:
          - type: string
          - type: 'null'
          title: Source
          description: The file or the column, if it was one.
        rows:
          type: integer
          title: Rows
        revision:
          type: integer
          title: Revision
        recorded_by:
          type: string
          title: Recorded By
        recorded_at:
          type: string
          format: date-time
          title: Recorded At
        undone:
          type: boolean
          title: Undone
      type: object
      required:
      - id
      - source
      - rows
      - revision
      - recorded_by
      - recorded_at
      - undone
      title: Submission
      description: What one request stored.
    SuspectSelection:
      properties:
        column:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Column
          description: Only the suspect values of this column.
        value:
          anyOf:
          - type: number
          - type: 'null'
          title: Value
          description: Only this one.
        reason:
          anyOf:
          - type: string
            maxLength: 10000
          - type: 'null'
          title: Reason
          description: 'Default: the column and the value.'
        response:
          anyOf:
          - type: string
            maxLength: 500
            minLength: 1
          - type: 'null'
          title: Response
          description: 'Whose model''s covariates are meant. Default: the first''s. The rows are excluded for all.'
      additionalProperties: false
      type: object
      title: SuspectSelection
      description: 'The rows that hold a study''s suspect values: by default, all of them.'
      examples:
      - {}
    SuspectValue:
      properties:
        column:
          type: string
          title: Column
        value:
          type: number
          title: Value
        rows:
          type: integer
          title: Rows
          description: How many rows hold it and are not excluded.
        row_ids:
          items:
            type: string
          type: array
          title: Row Ids
          description: Those of them that are among the first 100 to hold it.
        blank:
          type: boolean
          title: Blank
          description: Whether it is taken for a blank cell, as it is until `real_values` names it.
          default: false
        message:
          type: string
          title: Message
      type: object
      required:
      - column
      - value
      - rows
      - row_ids
      - blank
      - message
      title: SuspectValue
      description: A value of a covariate that looks like a slip, or like a code for a missing value.
    TermTest:
      properties:
        covariate:
          type: string
          title: Covariate
          description: Such as `solvent`, `log(dose)` or `solvent:dose`.
        df:
          type: integer
          title: Df
          description: How many of its terms can be estimated.
        p_value:
          anyOf:
          - type: number
          - type: 'null'
          title: P Value
      type: object
      required:
      - covariate
      - df
      - p_value
      title: TermTest
      description: Wald's test that all of one covariate's terms are 0, by the fit's own covariance.
    Token:
      properties:
        id:
          type: string
          title: Id
        name:
          type: string
          title: Name
        role:
          type: string
          enum:
          - viewer
          - technician
          - admin
          title: Role
        study_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Study Id
        created_at:
          type: string
          format: date-time
          title: Created At
        revoked_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Revoked At
      type: object
      required:
      - id
      - name
      - role
      - study_id
      - created_at
      - revoked_at
      title: Token
      description: A token, without its secret.
    Trial:
      properties:
        estimator:
          type: string
          enum:
          - unweighted
          - weighted
          - assisted
          title: Estimator
        variance:
          type: string
          enum:
          - model
          - robust
          title: Variance
          description: 'As used: always `robust` under `weighted` and `assisted`, and when it is clustered.'
        scope:
          type: string
          enum:
          - population
          - pool
          title: Scope
          description: 'As used: always `population` under `unweighted`.'
        about:
          type: string
          title: About
          description: Which rows the fit stands for, and what its intervals are about, in plain words.
        level:
          type: number
          title: Level
        revision:
          type: integer
          title: Revision
        warnings:
          items:
            $ref: '#/components/schemas/FitWarning'
          type: array
          title: Warnings
        rows_measured:
          type: integer
          title: Rows Measured
        dispersion:
          type: number
          title: Dispersion
        bias_reduced:
          type: boolean
          title: Bias Reduced
          description: Whether Firth's penalty was used.
        response:
          anyOf:
          - type: string
          - type: 'null'
          title: Response
        coefficients:
          items:
            $ref: '#/components/schemas/Coefficient'
          type: array
          title: Coefficients
        covariance:
          items:
            items:
              anyOf:
              - type: number
              - type: 'null'
            type: array
          type: array
          title: Covariance
          description: In the order of the coefficients.
        model_check:
          $ref: '#/components/schemas/ModelCheck'
        term_tests:
          items:
            $ref: '#/components/schemas/TermTest'
          type: array
          title: Term Tests
        family:
          type: string
          enum:
          - linear
          - logistic
          - poisson
          - gamma
          - negative_binomial
          - multinomial
          title: Family
          description: With `transform`, as in the model of this revision.
        transform:
          anyOf:
          - type: string
            enum:
            - log
            - log10
          - type: 'null'
          title: Transform
        cluster:
          anyOf:
          - type: string
          - type: 'null'
          title: Cluster
          description: The column by which the variance is clustered.
        shape:
          anyOf:
          - type: number
          - type: 'null'
          title: Shape
          description: 'Negative binomial: θ in the variance μ + μ²/θ. It is very large for counts that are Poisson''s.'
        assistance:
          anyOf:
          - $ref: '#/components/schemas/Assistance'
          - type: 'null'
          description: Under `assisted`.
        reference_levels:
          additionalProperties:
            type: string
          type: object
          title: Reference Levels
        pool_rows:
          type: integer
          title: Pool Rows
        rows_outside_model:
          type: integer
          title: Rows Outside Model
        notices:
          items:
            type: string
          type: array
          title: Notices
          description: What keeping this model would do, and what to bear in mind.
        present:
          anyOf:
          - $ref: '#/components/schemas/Fit'
          - type: 'null'
          description: By the same estimator and variance. Null while the present model has no fit.
        comparison:
          anyOf:
          - $ref: '#/components/schemas/Comparison'
          - type: 'null'
      type: object
      required:
      - estimator
      - variance
      - scope
      - about
      - level
      - revision
      - warnings
      - rows_measured
      - dispersion
      - bias_reduced
      - response
      - coefficients
      - covariance
      - model_check
      - term_tests
      - family
      - transform
      - cluster
      - shape
      - assistance
      - reference_levels
      - pool_rows
      - rows_outside_model
      - notices
      - present
      - comparison
      title: Trial
      description: The fit that the study would have with another model.
    Webhook:
      properties:
        id:
          type: string
          title: Id
        study_id:
          type: string
          title: Study Id
        url:
          type: string
          title: Url
        events:
          items:
            type: string
            enum:
            - batch.drawn
            - batch.done
            - target.reached
            - dispute.opened
          type: array
          title: Events
        created_at:
          type: string
          format: date-time
          title: Created At
        waiting:
          type: integer
          title: Waiting
          description: The messages that are still to be sent.
          default: 0
        given_up:
          type: integer
          title: Given Up
          description: Those that never got through.
          default: 0
        last_error:
          anyOf:
          - type: string
          - type: 'null'
          title: Last Error
          description: Of the latest message among both.
      type: object
      required:
      - id
      - study_id
      - url
      - events
      - created_at
      - waiting
      - given_up
      - last_error
      title: Webhook
  responses:
    admin_needed:
      description: '`admin_needed`: The server would be left without an admin.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The server would be left without an admin
            status: 409
            code: admin_needed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    admin_needed-or-secret_not_kept:
      description: '`admin_needed`: The server would be left without an admin. `secret_not_kept`: The token was
        made, and its secret is given only once.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The server would be left without an admin
            status: 409
            code: admin_needed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    claim_expired:
      description: '`claim_expired`: The claim no longer holds any item.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The claim no longer holds any item
            status: 409
            code: claim_expired
            detail: The cause, and the remedy.
            errors: []
            fields: []
    confirmation_needed:
      description: '`confirmation_needed`: Deleting this would delete measurements.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Deleting this would delete measurements
            status: 409
            code: confirmation_needed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    forbidden:
      description: '`forbidden`: This caller may not do that.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: This caller may not do that
            status: 403
            code: forbidden
            detail: The cause, and the remedy.
            errors: []
            fields: []
    interrupted:
      description: '`interrupted`: The work was interrupted and left nothing behind.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The work was interrupted and left nothing behind
            status: 409
            code: interrupted
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request:
      description: '`invalid_request`: The request is not valid.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request-or-idempotency_key_reused:
      description: '`invalid_request`: The request is not valid. `idempotency_key_reused`: The key was used for
        another request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request-or-invalid_measurements-or-idempotency_key_reused:
      description: '`invalid_request`: The request is not valid. `invalid_measurements`: Some measurements are not
        valid. `idempotency_key_reused`: The key was used for another request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-idempotency_key_reused:
      description: '`invalid_request`: The request is not valid. `unreadable_file`: The file cannot be read. `ambiguous_file`:
        The file can be read in more than one way. `invalid_table`: The table has faults. `idempotency_key_reused`:
        The key was used for another request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request-or-unreadable_file-or-ambiguous_file-or-invalid_table-or-invalid_measurements-or-idempotency_key_reused:
      description: '`invalid_request`: The request is not valid. `unreadable_file`: The file cannot be read. `ambiguous_file`:
        The file can be read in more than one way. `invalid_table`: The table has faults. `invalid_measurements`:
        Some measurements are not valid. `idempotency_key_reused`: The key was used for another request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    invalid_request-or-unreadable_file-or-idempotency_key_reused:
      description: '`invalid_request`: The request is not valid. `unreadable_file`: The file cannot be read. `idempotency_key_reused`:
        The key was used for another request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request is not valid
            status: 422
            code: invalid_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    limit_exceeded:
      description: '`limit_exceeded`: A configured limit was passed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A configured limit was passed
            status: 413
            code: limit_exceeded
            detail: The cause, and the remedy.
            errors: []
            fields: []
    malformed_request:
      description: '`malformed_request`: The request cannot be parsed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The request cannot be parsed
            status: 400
            code: malformed_request
            detail: The cause, and the remedy.
            errors: []
            fields: []
    measurement_conflict-or-source_changed:
      description: '`measurement_conflict`: A row already has another result. `source_changed`: A registered file
        has changed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A row already has another result
            status: 409
            code: measurement_conflict
            detail: The cause, and the remedy.
            errors: []
            fields: []
    measurement_conflict-or-wrong_worksheet-or-source_changed:
      description: '`measurement_conflict`: A row already has another result. `wrong_worksheet`: The file is for
        other rows or another study. `source_changed`: A registered file has changed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A row already has another result
            status: 409
            code: measurement_conflict
            detail: The cause, and the remedy.
            errors: []
            fields: []
    not_found:
      description: '`not_found`: There is no such thing.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: There is no such thing
            status: 404
            code: not_found
            detail: The cause, and the remedy.
            errors: []
            fields: []
    out_of_date-or-source_changed-or-interrupted:
      description: '`out_of_date`: It has changed since it was seen. `source_changed`: A registered file has changed.
        `interrupted`: The work was interrupted and left nothing behind.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: It has changed since it was seen
            status: 409
            code: out_of_date
            detail: The cause, and the remedy.
            errors: []
            fields: []
    pilot_needed-or-pool_exhausted-or-budget_exceeded-or-fit_failed-or-source_changed-or-interrupted:
      description: '`pilot_needed`: Too little is measured to choose rows well. `pool_exhausted`: Too few rows are
        left. `budget_exceeded`: The batch would exceed the budget. `fit_failed`: These measurements have no usable
        fit. `source_changed`: A registered file has changed. `interrupted`: The work was interrupted and left nothing
        behind.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Too little is measured to choose rows well
            status: 409
            code: pilot_needed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    pool_exhausted-or-interrupted:
      description: '`pool_exhausted`: Too few rows are left. `interrupted`: The work was interrupted and left nothing
        behind.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Too few rows are left
            status: 409
            code: pool_exhausted
            detail: The cause, and the remedy.
            errors: []
            fields: []
    source_changed:
      description: '`source_changed`: A registered file has changed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A registered file has changed
            status: 409
            code: source_changed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    source_changed-or-interrupted:
      description: '`source_changed`: A registered file has changed. `interrupted`: The work was interrupted and
        left nothing behind.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A registered file has changed
            status: 409
            code: source_changed
            detail: The cause, and the remedy.
            errors: []
            fields: []
    storage_unavailable-or-busy:
      description: '`storage_unavailable`: The database or the disk is not available. `busy`: The server cannot
        take this on now.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The database or the disk is not available
            status: 503
            code: storage_unavailable
            detail: The cause, and the remedy.
            errors: []
            fields: []
    storage_unavailable-or-busy-or-cluster_unavailable:
      description: '`storage_unavailable`: The database or the disk is not available. `busy`: The server cannot
        take this on now. `cluster_unavailable`: The cluster or its files are out of reach.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: The database or the disk is not available
            status: 503
            code: storage_unavailable
            detail: The cause, and the remedy.
            errors: []
            fields: []
    too_few_measurements-or-fit_failed:
      description: '`too_few_measurements`: Too little is measured for a fit. `fit_failed`: These measurements have
        no usable fit.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Too little is measured for a fit
            status: 409
            code: too_few_measurements
            detail: The cause, and the remedy.
            errors: []
            fields: []
    too_few_measurements-or-fit_failed-or-source_changed:
      description: '`too_few_measurements`: Too little is measured for a fit. `fit_failed`: These measurements have
        no usable fit. `source_changed`: A registered file has changed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Too little is measured for a fit
            status: 409
            code: too_few_measurements
            detail: The cause, and the remedy.
            errors: []
            fields: []
    unauthorized:
      description: '`unauthorized`: A valid token is needed.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: A valid token is needed
            status: 401
            code: unauthorized
            detail: The cause, and the remedy.
            errors: []
            fields: []
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: A token, as `POST /v1/tokens` gives.
    basic:
      type: http
      scheme: basic
      description: The same token as the password, with any user name.
