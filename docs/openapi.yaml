openapi: 3.1.0
info:
  title: FuelIRP
  version: '1'
  description: Keep a fuel network up to date, start runs and fetch their plans. An
    edit that carries back the `updated_at` of its row is refused if the row has changed
    since.
paths:
  /api/v1/alerts/:
    get:
      operationId: alerts_list
      description: E-mails and webhook calls, and whether they arrived, the newest
        first.
      parameters:
      - in: query
        name: channel
        schema:
          type: string
          enum:
          - email
          - webhook
      - in: query
        name: event
        schema:
          type: string
          enum:
          - alert.test
          - night.failed
          - order.unmet
          - run_out.predicted
      - in: query
        name: night
        schema:
          type: integer
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -created_at
            - -id
            - -updated_at
            - created_at
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: recipient
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: string
          enum:
          - failed
          - pending
          - sent
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - alerts
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAlertList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/alerts/{id}/:
    get:
      operationId: alerts_retrieve
      description: E-mails and webhook calls, and whether they arrived, the newest
        first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - alerts
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Alert'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/alerts/{id}/retry/:
    post:
      operationId: alerts_retry_create
      description: Send an alert again, if its last attempt failed.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - alerts
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Alert'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/alerts/test/:
    post:
      operationId: alerts_test_create
      description: Queue a test for every recipient, and for the webhook.
      tags:
      - alerts
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Alert'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/changes/:
    get:
      operationId: changes_list
      description: 'The change log, newest first: who changed what, and who approved.'
      parameters:
      - in: query
        name: action
        schema:
          type: string
          enum:
          - added
          - approved
          - cancelled
          - changed
          - completed
          - deleted
          - dispatched
          - edited
          - imported
          - loaded
          - locked
          - pinned
          - queued
          - rejected
          - stopped
          - unlocked
          - unpinned
      - in: query
        name: before
        schema:
          type: string
          format: date-time
      - in: query
        name: kind
        schema:
          type: string
      - in: query
        name: object_id
        schema:
          type: integer
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -at
            - -id
            - at
            - id
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: subject
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: username
        schema:
          type: string
      - in: query
        name: via
        schema:
          type: string
          enum:
          - admin
          - api
          - command
          - worker
      tags:
      - changes
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedLoggedChangeList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/changes/{id}/:
    get:
      operationId: changes_retrieve
      description: 'The change log, newest first: who changed what, and who approved.'
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - changes
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LoggedChange'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/daily-sales/:
    get:
      operationId: daily_sales_list
      description: What the pumps sold from a tank on a date, newest first.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -updated_at
            - date
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: since
        schema:
          type: string
          format: date
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - daily-sales
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDailySalesList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: daily_sales_create
      description: 'Store one, or a list of up to 10,000: all of them or none.'
      tags:
      - daily-sales
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyDailySalesRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/daily-sales/{id}/:
    get:
      operationId: daily_sales_retrieve
      description: What the pumps sold from a tank on a date, newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - daily-sales
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DailySales'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: daily_sales_destroy
      description: What the pumps sold from a tank on a date, newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - daily-sales
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/deliveries/:
    get:
      operationId: deliveries_list
      description: Fuel that went into tanks, newest first.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date-time
      - in: query
        name: from_trip
        schema:
          type: boolean
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -delivered_at
            - -id
            - -updated_at
            - delivered_at
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: since
        schema:
          type: string
          format: date-time
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - deliveries
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDeliveryList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: deliveries_create
      description: 'Store one, or a list of up to 10,000: all of them or none.'
      tags:
      - deliveries
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyDeliveryRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/deliveries/{id}/:
    get:
      operationId: deliveries_retrieve
      description: Fuel that went into tanks, newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: deliveries_destroy
      description: Fuel that went into tanks, newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/demand-events/:
    get:
      operationId: demand_events_list
      description: Dates on which sales will be, or were, above or below the usual.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
      - in: query
        name: name
        schema:
          type: string
        description: A part of the name.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -first_day
            - -id
            - -last_day
            - -name
            - -updated_at
            - first_day
            - id
            - last_day
            - name
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: Those that are not over by then.
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - demand-events
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDemandEventList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: demand_events_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `id` changes as in a PATCH, and the others
        are added. All, or none.'
      tags:
      - demand-events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyDemandEventRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandEventOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/demand-events/{id}/:
    get:
      operationId: demand_events_retrieve
      description: Dates on which sales will be, or were, above or below the usual.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - demand-events
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandEvent'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: demand_events_update
      description: Dates on which sales will be, or were, above or below the usual.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - demand-events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DemandEventRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandEvent'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: demand_events_partial_update
      description: Dates on which sales will be, or were, above or below the usual.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - demand-events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedDemandEventRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandEvent'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: demand_events_destroy
      description: Dates on which sales will be, or were, above or below the usual.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - demand-events
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/depots/:
    get:
      operationId: depots_list
      description: Where trucks load or are based. One that loads no product is a
        yard.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: name
        schema:
          type: string
        description: A part of the name.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -name
            - -updated_at
            - code
            - name
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - depots
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDepotList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: depots_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `code` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - depots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyDepotRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DepotOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/depots/{code}/:
    get:
      operationId: depots_retrieve
      description: Where trucks load or are based. One that loads no product is a
        yard.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - depots
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Depot'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: depots_update
      description: Where trucks load or are based. One that loads no product is a
        yard.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - depots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DepotRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Depot'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: depots_partial_update
      description: Where trucks load or are based. One that loads no product is a
        yard.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - depots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedDepotRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Depot'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: depots_destroy
      description: Where trucks load or are based. One that loads no product is a
        yard.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - depots
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/driver-trips/:
    get:
      operationId: driver_trips_list
      description: The trips of the caller's own truck, until tomorrow. A late truck's
        times are moved.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -id
            - id
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
          enum:
          - cancelled
          - completed
          - dispatched
          - planned
      tags:
      - driver-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDriverTripList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/driver-trips/{id}/:
    get:
      operationId: driver_trips_retrieve
      description: The trips of the caller's own truck, until tomorrow. A late truck's
        times are moved.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - driver-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DriverTrip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/driver-trips/{id}/finish/:
    post:
      operationId: driver_trips_finish_create
      description: Record that the truck is back. Each stop must have been reported.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - driver-trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FinishRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DriverTrip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/driver-trips/{id}/report-stop/:
    post:
      operationId: driver_trips_report_stop_create
      description: Record what one stop delivered.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - driver-trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReportStopRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DriverTrip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/driver-trips/{id}/start/:
    post:
      operationId: driver_trips_start_create
      description: Record that loading begins now.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - driver-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DriverTrip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/drivers/:
    get:
      operationId: drivers_list
      description: The truck that each driver has.
      parameters:
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -id
            - -updated_at
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: user
        schema:
          type: string
      - in: query
        name: vehicle_code
        schema:
          type: string
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - drivers
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDriverList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: drivers_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `id` changes as in a PATCH, and the others
        are added. All, or none.'
      tags:
      - drivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyDriverRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DriverOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/drivers/{id}/:
    get:
      operationId: drivers_retrieve
      description: The truck that each driver has.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - drivers
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Driver'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: drivers_update
      description: The truck that each driver has.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - drivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DriverRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Driver'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: drivers_partial_update
      description: The truck that each driver has.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - drivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedDriverRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Driver'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: drivers_destroy
      description: The truck that each driver has.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - drivers
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/exports/{kind}.{file_format}:
    get:
      operationId: exports_retrieve
      description: All rows of a kind, as a file that imports again.
      parameters:
      - in: path
        name: file_format
        schema:
          type: string
          enum:
          - csv
          - xlsx
        required: true
      - in: path
        name: kind
        schema:
          type: string
          enum:
          - products
          - depots
          - vehicles
          - stations
          - tanks
          - gauges
          - prices
          - limits
          - readings
          - deliveries
          - daily-sales
          - orders
        required: true
      tags:
      - exports
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/fixed-trips/:
    get:
      operationId: fixed_trips_list
      description: Fixed trips from a scenario file. Deleting one leaves its deliveries
        to the solver.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - date
            - id
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - fixed-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedFixedTripList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/fixed-trips/{id}/:
    get:
      operationId: fixed_trips_retrieve
      description: Fixed trips from a scenario file. Deleting one leaves its deliveries
        to the solver.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - fixed-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FixedTrip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: fixed_trips_destroy
      description: Fixed trips from a scenario file. Deleting one leaves its deliveries
        to the solver.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - fixed-trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/forecast-settings/:
    get:
      operationId: forecast_settings_retrieve
      description: The safety stock rule of a live network, its holidays, and when
        a reading counts as stale.
      tags:
      - forecast-settings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ForecastSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: forecast_settings_update
      description: The safety stock rule of a live network, its holidays, and when
        a reading counts as stale.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - forecast-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ForecastSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ForecastSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: forecast_settings_partial_update
      description: The safety stock rule of a live network, its holidays, and when
        a reading counts as stale.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - forecast-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedForecastSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ForecastSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/gauge-polls/:
    post:
      operationId: gauge_polls_create
      description: Store a poll that was made in a customer's network, as `poll_gauges
        --post` does.
      tags:
      - gauge-polls
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GaugePollRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LastPoll'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/gauges/:
    get:
      operationId: gauges_list
      description: |-
        The consoles that measure stations' tanks, each at its station's code.

        A security code can be set, or removed with `""`, but not read. If left out, it stays.
      parameters:
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -station
            - -updated_at
            - station
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: polled_by_workers
        schema:
          type: boolean
      - in: query
        name: state
        schema:
          type: string
          enum:
          - doubtful
          - failed
          - ok
          - out_of_use
          - overdue
          - waiting
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - gauges
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedGaugeList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: gauges_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `station` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - gauges
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyGaugeRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GaugeOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/gauges/{code}/:
    get:
      operationId: gauges_retrieve
      description: |-
        The consoles that measure stations' tanks, each at its station's code.

        A security code can be set, or removed with `""`, but not read. If left out, it stays.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - gauges
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Gauge'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: gauges_update
      description: |-
        The consoles that measure stations' tanks, each at its station's code.

        A security code can be set, or removed with `""`, but not read. If left out, it stays.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - gauges
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GaugeRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Gauge'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: gauges_partial_update
      description: |-
        The consoles that measure stations' tanks, each at its station's code.

        A security code can be set, or removed with `""`, but not read. If left out, it stays.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - gauges
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedGaugeRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Gauge'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: gauges_destroy
      description: |-
        The consoles that measure stations' tanks, each at its station's code.

        A security code can be set, or removed with `""`, but not read. If left out, it stays.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - gauges
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/imports/{kind}/:
    post:
      operationId: imports_create
      description: 'Add or update rows from a file: all of them or none, unless bad
        rows are skipped.'
      parameters:
      - in: path
        name: kind
        schema:
          type: string
          enum:
          - products
          - depots
          - vehicles
          - stations
          - tanks
          - gauges
          - prices
          - limits
          - readings
          - deliveries
          - daily-sales
          - orders
        required: true
      tags:
      - imports
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ImportRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ImportResult'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/network-settings/:
    get:
      operationId: network_settings_retrieve
      description: The settings of the whole network.
      tags:
      - network-settings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: network_settings_update
      description: The settings of the whole network.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - network-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NetworkRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: network_settings_partial_update
      description: The settings of the whole network.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - network-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedNetworkRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/nightly-settings/:
    get:
      operationId: nightly_settings_retrieve
      description: When the nightly replan runs, who gets its alerts, and how long
        old data is kept.
      tags:
      - nightly-settings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NightlySettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: nightly_settings_update
      description: When the nightly replan runs, who gets its alerts, and how long
        old data is kept.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - nightly-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NightlySettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NightlySettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: nightly_settings_partial_update
      description: When the nightly replan runs, who gets its alerts, and how long
        old data is kept.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - nightly-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedNightlySettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NightlySettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/nights/:
    get:
      operationId: nights_list
      description: The unattended replans, the newest first.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: nightly
        schema:
          type: boolean
        description: False for the replans at the extra times.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -updated_at
            - date
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          enum:
          - failed
          - planning
          - skipped
          - succeeded
          - waiting
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - nights
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedNightList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/nights/{id}/:
    get:
      operationId: nights_retrieve
      description: The unattended replans, the newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - nights
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Night'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/orders/:
    get:
      operationId: orders_list
      description: Fuel that customers have asked for. A change takes what is not
        wanted out of the plan.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: due_before
        schema:
          type: string
          format: date-time
      - in: query
        name: due_since
        schema:
          type: string
          format: date-time
      - in: query
        name: is_pin
        schema:
          type: boolean
        description: False leaves out those that hold pinned stops.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -created_at
            - -earliest
            - -latest
            - -quantity
            - -station
            - -updated_at
            - code
            - created_at
            - earliest
            - latest
            - quantity
            - station
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - in: query
        name: outstanding
        schema:
          type: boolean
        description: Open or planned.
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: state
        schema:
          type: string
          enum:
          - cancelled
          - delivered
          - open
          - planned
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - orders
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOrderList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: orders_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `code` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - orders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyOrderRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OrderOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/orders/{code}/:
    get:
      operationId: orders_retrieve
      description: Fuel that customers have asked for. A change takes what is not
        wanted out of the plan.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: orders_update
      description: Fuel that customers have asked for. A change takes what is not
        wanted out of the plan.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OrderRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: orders_partial_update
      description: Fuel that customers have asked for. A change takes what is not
        wanted out of the plan.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedOrderRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: orders_destroy
      description: Fuel that customers have asked for. A change takes what is not
        wanted out of the plan.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/orders/{code}/cancel/:
    post:
      operationId: orders_cancel_create
      description: Cancel what remains of an order. Doing it again changes nothing.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/orders/{code}/fit/:
    post:
      operationId: orders_fit_create
      description: Put what the order lacks on a trip of the plan in force, and pin
        that trip.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FitOrderRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/orders/{code}/offers/:
    get:
      operationId: orders_offers_retrieve
      description: The few best ways to fit the order into the plan in force, or 409
        with why none does.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+(?<!/cancel)(?<!/offers)(?<!/fit)$
        required: true
      tags:
      - orders
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Offers'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/outages/:
    get:
      operationId: outages_list
      description: Vehicles that are out of service for some dates.
      parameters:
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -first_day
            - -id
            - -last_day
            - -updated_at
            - first_day
            - id
            - last_day
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: vehicle_code
        schema:
          type: string
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - outages
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOutageList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: outages_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `id` changes as in a PATCH, and the others
        are added. All, or none.'
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyOutageRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OutageOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/outages/{id}/:
    get:
      operationId: outages_retrieve
      description: Vehicles that are out of service for some dates.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - outages
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: outages_update
      description: Vehicles that are out of service for some dates.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutageRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: outages_partial_update
      description: Vehicles that are out of service for some dates.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedOutageRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: outages_destroy
      description: Vehicles that are out of service for some dates.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - outages
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/outlooks/:
    get:
      operationId: outlooks_list
      description: What each tank holds and will sell if nothing more is delivered,
        most urgent first.
      parameters:
      - in: query
        name: gauge
        schema:
          type: string
          enum:
          - impossible
          - ok
          - stale
          - stuck
          - unconfirmed
          - unread
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -deliver_by
            - -level
            - -runs_out_at
            - -station
            - deliver_by
            - level
            - runs_out_at
            - station
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: runs_out_before
        schema:
          type: string
          format: date-time
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      - in: query
        name: urgency
        schema:
          type: string
          enum:
          - could_go
          - must_go
          - should_go
      tags:
      - outlooks
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOutlookList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/outlooks/{codes}/:
    get:
      operationId: outlooks_retrieve
      description: What each tank holds and will sell if nothing more is delivered,
        most urgent first.
      parameters:
      - in: path
        name: codes
        schema:
          type: string
        description: 'The station''s code, a slash and the tank''s code: `S001/T1`.'
        required: true
      tags:
      - outlooks
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outlook'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/planning-settings/:
    get:
      operationId: planning_settings_retrieve
      description: The settings for new plans. A run may override the solver's options.
      tags:
      - planning-settings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanningSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: planning_settings_update
      description: The settings for new plans. A run may override the solver's options.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - planning-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlanningSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanningSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: planning_settings_partial_update
      description: The settings for new plans. A run may override the solver's options.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - planning-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPlanningSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanningSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/:
    get:
      operationId: plans_list
      description: The plans that runs have made, newest first. The approved one is
        in force.
      parameters:
      - in: query
        name: method
        schema:
          type: string
      - in: query
        name: name
        schema:
          type: string
        description: A part of the name.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -created_at
            - -gap
            - -id
            - -start_date
            - -total_cost
            - -updated_at
            - created_at
            - gap
            - id
            - start_date
            - total_cost
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: run
        schema:
          type: integer
      - in: query
        name: start_date
        schema:
          type: string
          format: date
      - in: query
        name: state
        schema:
          type: string
          enum:
          - approved
          - proposed
          - rejected
          - study
          - superseded
      - in: query
        name: status
        schema:
          type: string
          enum:
          - feasible
          - optimal
          - shortfall
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPlanList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/{sheet}.{file_format}:
    get:
      operationId: plans_export_retrieve
      description: A row for each of the plan's trips, or for each drop.
      parameters:
      - in: path
        name: file_format
        schema:
          type: string
          enum:
          - csv
          - xlsx
        required: true
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: sheet
        schema:
          type: string
          enum:
          - trips
          - drops
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/check/:
    get:
      operationId: plans_check_retrieve
      description: The latest check of the plan in force against the network, the
        orders and the levels.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanCheck'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/comparison/{other}/:
    get:
      operationId: plans_comparison_retrieve
      description: Compare this plan (`first`) with another (`second`), by figure,
        day and station.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: other
        schema:
          type: integer
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/edits/:
    get:
      operationId: plans_edits_list
      description: What planners have changed in the plan, and what each change cost.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -created_at
            - created_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPlanEditList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/geojson/:
    get:
      operationId: plans_geojson_retrieve
      description: The plan's depots and stations as points, and a line for each trip.
      parameters:
      - in: query
        name: day
        schema:
          type: integer
          minimum: 1
        description: Only this day's trips. The first day is 1.
      - in: query
        name: format
        schema:
          type: string
          enum:
          - geojson
          - json
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FeatureCollection'
            application/geo+json:
              schema:
                $ref: '#/components/schemas/FeatureCollection'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
            application/geo+json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
            application/geo+json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/kpis/:
    get:
      operationId: plans_kpis_list
      description: The plan's KPIs. Those for one product have its code in `product`.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: name
        schema:
          type: string
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedKpiList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/shortfalls/:
    get:
      operationId: plans_shortfalls_list
      description: Each day on which a tank ends below its safety stock, and why.
      parameters:
      - in: query
        name: cause
        schema:
          type: string
          enum:
          - after_horizon
          - allocation_used
          - closed
          - depot_closed
          - depot_out
          - driving_hours
          - min_drop
          - no_allowed_depot
          - no_allowed_vehicle
          - no_compartment_fits
          - no_depot_with_product
          - no_room
          - out_of_reach
          - out_of_time
          - product_not_allowed
          - tank_too_small
          - too_soon
          - trucks_busy
          - visit_limit
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: day
        schema:
          type: integer
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -day
            - -quantity
            - -station
            - -unmet
            - day
            - quantity
            - station
            - unmet
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedShortfallList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/warnings/:
    get:
      operationId: plans_warnings_list
      description: Tanks that run out before their delivery, and trips that could
        not be kept.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - may_not_fit
          - runs_dry
          - stop_removed
          - tank_waiting
          - trip_counted
          - trip_overdue
          - trip_released
          - trip_trimmed
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -runs_out_at
            - -station
            - runs_out_at
            - station
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPlanWarningList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/:
    get:
      operationId: plans_retrieve
      description: The plans that runs have made, newest first. The approved one is
        in force.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/add-trip/:
    post:
      operationId: plans_add_trip_create
      description: Add a pinned trip with one stop. Later drops into its tanks are
        cut to make room.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AddTripRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/approve/:
    post:
      operationId: plans_approve_create
      description: Put the plan in force. If it can no longer be driven, the answer
        is 409 with reasons.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/changes/:
    get:
      operationId: plans_changes_retrieve
      description: How the plan differs from the plan in force that it replaces.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanChanges'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/document/:
    get:
      operationId: plans_document_retrieve
      description: The whole plan with its edits, as `manage.py solve` writes one.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanDocument'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/original-document/:
    get:
      operationId: plans_original_document_retrieve
      description: The whole plan as the solver made it, before any edit.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanDocument'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/reject/:
    post:
      operationId: plans_reject_create
      description: Reject a proposed plan.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/scenario/:
    get:
      operationId: plans_scenario_retrieve
      description: 'The plan''s scenario: that of its run, without the fixed trips
        that edits changed.'
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ScenarioDocument'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/plans/{id}/undo/:
    post:
      operationId: plans_undo_create
      description: Undo the last edit that still stands. The answer is the edit that
        undoes it.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - plans
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/UndoRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/prices/:
    get:
      operationId: prices_list
      description: Prices at the depots. Each holds from its date until the next.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -updated_at
            - date
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: since
        schema:
          type: string
          format: date
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - prices
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPriceList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: prices_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `depot` and `product` and `date` changes
        as in a PATCH, and the others are added. All, or none.'
      tags:
      - prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyPriceRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PriceOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/prices/{id}/:
    get:
      operationId: prices_retrieve
      description: Prices at the depots. Each holds from its date until the next.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - prices
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Price'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: prices_update
      description: Prices at the depots. Each holds from its date until the next.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PriceRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Price'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: prices_partial_update
      description: Prices at the depots. Each holds from its date until the next.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPriceRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Price'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: prices_destroy
      description: Prices at the depots. Each holds from its date until the next.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - prices
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/products/:
    get:
      operationId: products_list
      description: Grades of fuel.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -updated_at
            - code
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - products
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedProductList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: products_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `code` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - products
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyProductRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ProductOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/products/{code}/:
    get:
      operationId: products_retrieve
      description: Grades of fuel.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - products
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Product'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: products_update
      description: Grades of fuel.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - products
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ProductRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Product'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: products_partial_update
      description: Grades of fuel.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - products
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedProductRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Product'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: products_destroy
      description: Grades of fuel.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - products
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/readings/:
    get:
      operationId: readings_list
      description: Tank levels, newest first. The tank's outlook lists those that
        are not believed.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -id
            - -taken_at
            - -updated_at
            - id
            - taken_at
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: since
        schema:
          type: string
          format: date-time
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tank
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - readings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedReadingList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: readings_create
      description: 'Store one, or a list of up to 10,000: all of them or none.'
      tags:
      - readings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyReadingRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/readings/{id}/:
    get:
      operationId: readings_retrieve
      description: Tank levels, newest first. The tank's outlook lists those that
        are not believed.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - readings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reading'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: readings_destroy
      description: Tank levels, newest first. The tank's outlook lists those that
        are not believed.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - readings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/removed-stops/:
    get:
      operationId: removed_stops_list
      description: Days on which replans make no stop at a station. Delete one to
        allow stops again.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -station
            - date
            - id
            - station
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: plan
        schema:
          type: integer
      - in: query
        name: station
        schema:
          type: string
      tags:
      - removed-stops
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRemovedStopList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/removed-stops/{id}/:
    get:
      operationId: removed_stops_retrieve
      description: Days on which replans make no stop at a station. Delete one to
        allow stops again.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - removed-stops
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RemovedStop'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: removed_stops_destroy
      description: Days on which replans make no stop at a station. Delete one to
        allow stops again.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - removed-stops
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/reports/operations/:
    get:
      operationId: reports_operations_retrieve
      description: What happened in a period, beside what was planned.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
        description: The date after the last. By default, tomorrow.
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first date. By default, 30 days before `before`.
      tags:
      - reports
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OperationsReport'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/reports/operations.xlsx:
    get:
      operationId: reports_operations_workbook_retrieve
      description: The report as a workbook, with a sheet for each table.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
        description: The date after the last. By default, tomorrow.
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first date. By default, 30 days before `before`.
      tags:
      - reports
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/reports/operations/{table}.{file_format}:
    get:
      operationId: reports_operations_table_retrieve
      description: One table of the report.
      parameters:
      - in: query
        name: before
        schema:
          type: string
          format: date
        description: The date after the last. By default, tomorrow.
      - in: path
        name: file_format
        schema:
          type: string
          enum:
          - csv
          - xlsx
        required: true
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first date. By default, 30 days before `before`.
      - in: path
        name: table
        schema:
          type: string
          enum:
          - total
          - days
          - depots
          - trucks
          - stations
          - tanks
          - run-outs
        required: true
      tags:
      - reports
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/retains/:
    get:
      operationId: retains_list
      description: Compartments that still held fuel when their trips ended.
      parameters:
      - in: query
        name: on_board
        schema:
          type: boolean
        description: Not all is accounted for.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -id
            - -retained
            - id
            - retained
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: trip
        schema:
          type: integer
      tags:
      - retains
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRetainList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/retains/{id}/:
    get:
      operationId: retains_retrieve
      description: Compartments that still held fuel when their trips ended.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - retains
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Retain'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/retains/{id}/account-for/:
    post:
      operationId: retains_account_for_create
      description: Record that the fuel was returned, delivered or written off.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - retains
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AccountForRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Retain'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/retains/{id}/undo/:
    post:
      operationId: retains_undo_create
      description: Delete the last disposition, so that its fuel is on board again.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - retains
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Retain'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/road-settings/:
    get:
      operationId: road_settings_retrieve
      description: The router and the map's tiles. After a change, the worker fetches
        what is missing.
      tags:
      - road-settings
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RoadSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: road_settings_update
      description: The router and the map's tiles. After a change, the worker fetches
        what is missing.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - road-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RoadSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RoadSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: road_settings_partial_update
      description: The router and the map's tiles. After a change, the worker fetches
        what is missing.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      tags:
      - road-settings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedRoadSettingsRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RoadSettings'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/roads/:
    get:
      operationId: roads_retrieve
      description: Where distances come from, and any problems with them.
      tags:
      - roads
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RoadStatus'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/roads/fetch/:
    post:
      operationId: roads_fetch_create
      description: Have the worker ask the router for the distances that are missing.
      tags:
      - roads
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RoadFetchRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RoadStatus'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/roads/matrix/:
    get:
      operationId: roads_matrix_retrieve
      description: Distances of your own, which are used instead of the router's.
      tags:
      - roads
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TravelMatrix'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: roads_matrix_update
      description: Replace the matrix with that of a CSV or xlsx file.
      tags:
      - roads
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/MatrixUploadRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/UploadedMatrix'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: roads_matrix_destroy
      description: Distances of your own, which are used instead of the router's.
      tags:
      - roads
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/routes/:
    get:
      operationId: routes_list
      description: One vehicle's trips of one shift.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: day
        schema:
          type: integer
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -updated_at
            - -vehicle
            - -vehicle_type
            - date
            - id
            - updated_at
            - vehicle
            - vehicle_type
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: plan
        schema:
          type: integer
      - in: query
        name: plan_state
        schema:
          type: string
          enum:
          - approved
          - proposed
          - rejected
          - study
          - superseded
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: vehicle_code
        schema:
          type: string
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - routes
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRouteList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/routes/{id}/:
    get:
      operationId: routes_retrieve
      description: One vehicle's trips of one shift.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - routes
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Route'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/:
    get:
      operationId: runs_list
      description: Jobs for the solver, the newest first.
      parameters:
      - in: query
        name: created_by
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - fleet_sizing
          - plan
      - in: query
        name: name
        schema:
          type: string
        description: A part of the name.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -created_at
            - -ended_at
            - -id
            - -updated_at
            - created_at
            - ended_at
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          enum:
          - cancelled
          - errored
          - failed
          - finished
          - queued
          - running
      - in: query
        name: study
        schema:
          type: boolean
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRunList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: runs_create
      description: Queue a run on the network, or on a posted scenario. Fetch its
        `url` until it ends.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: Your own name for this request. Sent again, it gets the run of
          the first time.
      tags:
      - runs
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewRunRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/:
    get:
      operationId: runs_retrieve
      description: Jobs for the solver, the newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/cancel/:
    post:
      operationId: runs_cancel_create
      description: End a queued or running run, without a result.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/fleet-sizing/:
    get:
      operationId: runs_fleet_sizing_retrieve
      description: The cost and the shortfall at each size of the fleet, and the size
        to choose.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FleetSizingDocument'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/progress-history/:
    get:
      operationId: runs_progress_history_list
      description: The best cost and bound over time. A long history is thinned out.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Progress'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/scenario/:
    get:
      operationId: runs_scenario_retrieve
      description: The scenario of this run, in the format that `manage.py solve`
        reads.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ScenarioDocument'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/runs/{id}/stop/:
    post:
      operationId: runs_stop_create
      description: Stop a running run early, and keep the best plan that it has found.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - runs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/stations/:
    get:
      operationId: stations_list
      description: Sites with tanks to keep supplied. Deleting one deletes its tanks.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: in_use
        schema:
          type: boolean
      - in: query
        name: name
        schema:
          type: string
        description: A part of the name.
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -name
            - -updated_at
            - code
            - name
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: trailer_access
        schema:
          type: boolean
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - stations
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStationList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: stations_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `code` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - stations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyStationRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StationOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/stations/{code}/:
    get:
      operationId: stations_retrieve
      description: Sites with tanks to keep supplied. Deleting one deletes its tanks.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - stations
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Station'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: stations_update
      description: Sites with tanks to keep supplied. Deleting one deletes its tanks.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - stations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StationRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Station'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: stations_partial_update
      description: Sites with tanks to keep supplied. Deleting one deletes its tanks.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - stations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedStationRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Station'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: stations_destroy
      description: Sites with tanks to keep supplied. Deleting one deletes its tanks.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - stations
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/supply-limits/:
    get:
      operationId: supply_limits_list
      description: Periods in which a depot is out of a product, or has a daily limit
        or an allocation.
      parameters:
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - allocation
          - daily
          - out
        description: |+
          A daily limit holds for each day, and an allocation for the whole period. What dispatched trips have loaded counts against both.

      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -first_day
            - -id
            - -updated_at
            - first_day
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - supply-limits
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSupplyLimitList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: supply_limits_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `depot` and `product` and `kind` and `first_day`
        changes as in a PATCH, and the others are added. All, or none.'
      tags:
      - supply-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManySupplyLimitRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimitOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/supply-limits/{id}/:
    get:
      operationId: supply_limits_retrieve
      description: Periods in which a depot is out of a product, or has a daily limit
        or an allocation.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - supply-limits
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: supply_limits_update
      description: Periods in which a depot is out of a product, or has a daily limit
        or an allocation.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - supply-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SupplyLimitRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: supply_limits_partial_update
      description: Periods in which a depot is out of a product, or has a daily limit
        or an allocation.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - supply-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedSupplyLimitRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: supply_limits_destroy
      description: Periods in which a depot is out of a product, or has a daily limit
        or an allocation.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - supply-limits
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/supply-limits/out-today/:
    post:
      operationId: supply_limits_out_today_create
      description: Say that a depot has none of a product today. Saying it again changes
        nothing.
      tags:
      - supply-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutTodayRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimit'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyLimit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/tanks/:
    get:
      operationId: tanks_list
      description: A station's tanks, each of one product.
      parameters:
      - in: query
        name: call_in
        schema:
          type: boolean
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: demand_unknown
        schema:
          type: boolean
      - in: query
        name: in_use
        schema:
          type: boolean
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -capacity
            - -code
            - -product
            - -station
            - -stock
            - -updated_at
            - capacity
            - code
            - product
            - station
            - stock
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: product
        schema:
          type: string
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: stock_unknown
        schema:
          type: boolean
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - tanks
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTankList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: tanks_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `station` and `code` changes as in a PATCH,
        and the others are added. All, or none.'
      tags:
      - tanks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyTankRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TankOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/tanks/{codes}/:
    get:
      operationId: tanks_retrieve
      description: A station's tanks, each of one product.
      parameters:
      - in: path
        name: codes
        schema:
          type: string
        description: 'The station''s code, a slash and the tank''s code: `S001/T1`.'
        required: true
      tags:
      - tanks
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tank'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: tanks_update
      description: A station's tanks, each of one product.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The station''s code, a slash and the tank''s code: `S001/T1`.'
        required: true
      tags:
      - tanks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TankRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tank'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: tanks_partial_update
      description: A station's tanks, each of one product.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The station''s code, a slash and the tank''s code: `S001/T1`.'
        required: true
      tags:
      - tanks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedTankRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tank'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: tanks_destroy
      description: A station's tanks, each of one product.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The station''s code, a slash and the tank''s code: `S001/T1`.'
        required: true
      tags:
      - tanks
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/:
    get:
      operationId: trips_list
      description: Trips. Each is one truckload, from the depot to its stops and back.
      parameters:
      - in: query
        name: consignment
        schema:
          type: integer
      - in: query
        name: date
        schema:
          type: string
          format: date
      - in: query
        name: day
        schema:
          type: integer
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: order
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -date
            - -id
            - -km
            - -loading
            - -updated_at
            - date
            - id
            - km
            - loading
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: pinned
        schema:
          type: boolean
      - in: query
        name: plan
        schema:
          type: integer
      - in: query
        name: plan_state
        schema:
          type: string
          enum:
          - approved
          - proposed
          - rejected
          - study
          - superseded
      - in: query
        name: route
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
          enum:
          - cancelled
          - completed
          - dispatched
          - planned
      - in: query
        name: station
        schema:
          type: string
      - in: query
        name: tows_trailer
        schema:
          type: boolean
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: vehicle_code
        schema:
          type: string
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTripList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/:
    get:
      operationId: trips_retrieve
      description: Trips. Each is one truckload, from the depot to its stops and back.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/add-stop/:
    post:
      operationId: trips_add_stop_create
      description: Add a stop and pin the trip. Later drops into its tanks are cut
        to make room.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AddStopRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/cancel/:
    post:
      operationId: trips_cancel_create
      description: Cancel the trip. None of its fuel will arrive.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/complete/:
    post:
      operationId: trips_complete_create
      description: Record the trip's loads and deliveries. A repeated request corrects
        what differs.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CompleteRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/dispatch/:
    post:
      operationId: trips_dispatch_create
      description: Record that a trip of the plan in force is on its way.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DispatchRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/move-stop/:
    post:
      operationId: trips_move_stop_create
      description: Move a stop within this trip, to another or to a new one. Both
        trips are then pinned.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveStopRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/pin/:
    post:
      operationId: trips_pin_create
      description: Pin the trip, so that every replan keeps it as it is.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/pin-stop/:
    post:
      operationId: trips_pin_stop_create
      description: Pin one stop to its day. Replans may still change its truck and
        its hour.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StationChoiceRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/reassign/:
    post:
      operationId: trips_reassign_create
      description: Give the trip to another truck, shift or day, and pin it.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReassignRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/recall/:
    post:
      operationId: trips_recall_create
      description: Take a dispatch back. The trip is then planned again.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/remove-stop/:
    post:
      operationId: trips_remove_stop_create
      description: Remove a stop and pin the trip. Replans make no stop at that station
        on that day.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RemoveStopRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/report-stop/:
    post:
      operationId: trips_report_stop_create
      description: Record what one stop of a trip under way delivered.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReportStopRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/set-quantities/:
    post:
      operationId: trips_set_quantities_create
      description: Change what some tanks get at a stop, and pin the trip. The others
        stay as they are.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetQuantitiesRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/set-time/:
    post:
      operationId: trips_set_time_create
      description: Set when the trip loads, and pin it.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetTimeRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/start-loading/:
    post:
      operationId: trips_start_loading_create
      description: Record when a trip that is already dispatched really began to load.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DispatchRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/unpin/:
    post:
      operationId: trips_unpin_create
      description: Unpin the trip, so that the next replan may change it.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/{id}/unpin-stop/:
    post:
      operationId: trips_unpin_stop_create
      description: Let replans choose the stop's day again.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StationChoiceRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlanEdit'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/complete-many/:
    post:
      operationId: trips_complete_many_create
      description: 'Complete all of these trips, or none: as planned, and at their
        expected times.'
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TripBatchRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/trips/dispatch-many/:
    post:
      operationId: trips_dispatch_many_create
      description: Dispatch all of these trips, or none. A 409 has a reason for each
        that is refused.
      tags:
      - trips
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DispatchBatchRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Trip'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/vehicle-types/:
    get:
      operationId: vehicle_types_list
      description: Trucks that are alike and share a depot. They are counted, unlimited,
        or else named.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -depot
            - -updated_at
            - code
            - depot
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: unlimited
        schema:
          type: boolean
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - vehicle-types
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedVehicleTypeList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: vehicle_types_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `code` changes as in a PATCH, and the
        others are added. All, or none.'
      tags:
      - vehicle-types
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyVehicleTypeRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VehicleTypeOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/vehicle-types/{code}/:
    get:
      operationId: vehicle_types_retrieve
      description: Trucks that are alike and share a depot. They are counted, unlimited,
        or else named.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - vehicle-types
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VehicleType'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: vehicle_types_update
      description: Trucks that are alike and share a depot. They are counted, unlimited,
        or else named.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - vehicle-types
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VehicleTypeRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VehicleType'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: vehicle_types_partial_update
      description: Trucks that are alike and share a depot. They are counted, unlimited,
        or else named.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - vehicle-types
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedVehicleTypeRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VehicleType'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: vehicle_types_destroy
      description: Trucks that are alike and share a depot. They are counted, unlimited,
        or else named.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: code
        schema:
          type: string
          pattern: ^[^\x00]+$
        required: true
      tags:
      - vehicle-types
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/vehicles/:
    get:
      operationId: vehicles_list
      description: Trucks that are known by name.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - in: query
        name: depot
        schema:
          type: string
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -code
            - -updated_at
            - -vehicle_type
            - code
            - updated_at
            - vehicle_type
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      - in: query
        name: vehicle_type
        schema:
          type: string
      tags:
      - vehicles
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedVehicleList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: vehicles_create
      description: 'Add one, and get it back. Or send a list of up to 1,000, and get
        a tally: a row that is known by its `vehicle_type` and `code` changes as in
        a PATCH, and the others are added. All, or none.'
      tags:
      - vehicles
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OneOrManyVehicleRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tally'
          description: ''
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VehicleOrTally'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/vehicles/{codes}/:
    get:
      operationId: vehicles_retrieve
      description: Trucks that are known by name.
      parameters:
      - in: path
        name: codes
        schema:
          type: string
        description: 'The vehicle type''s code, a slash and the vehicle''s code: `semi/SEMI-01`.'
        required: true
      tags:
      - vehicles
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Vehicle'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    put:
      operationId: vehicles_update
      description: Trucks that are known by name.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The vehicle type''s code, a slash and the vehicle''s code: `semi/SEMI-01`.'
        required: true
      tags:
      - vehicles
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VehicleRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Vehicle'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    patch:
      operationId: vehicles_partial_update
      description: Trucks that are known by name.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The vehicle type''s code, a slash and the vehicle''s code: `semi/SEMI-01`.'
        required: true
      tags:
      - vehicles
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedVehicleRequest'
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Vehicle'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    delete:
      operationId: vehicles_destroy
      description: Trucks that are known by name.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag. If it has changed, the answer is 412.
      - in: path
        name: codes
        schema:
          type: string
        description: 'The vehicle type''s code, a slash and the vehicle''s code: `semi/SEMI-01`.'
        required: true
      tags:
      - vehicles
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/what-ifs/:
    get:
      operationId: what_ifs_list
      description: What-ifs. Each is two runs with the same options, whose plans cannot
        be approved.
      parameters:
      - in: query
        name: ordering
        schema:
          type: array
          items:
            type: string
            enum:
            - -created_at
            - -id
            - -updated_at
            - created_at
            - id
            - updated_at
        description: |+
          Fields to sort by; a minus sign reverses one.

        explode: false
        style: form
      - name: page
        required: false
        in: query
        description: A page number within the paginated result set.
        schema:
          type: integer
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: plan
        schema:
          type: integer
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
        description: Those made or changed at or after this.
      tags:
      - what-ifs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWhatIfList'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
    post:
      operationId: what_ifs_create
      description: Queue both runs. Fetch its `url` until it has ended, and then its
        `comparison`.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: Your own name for this request. Sent again, it gets the run of
          the first time.
      tags:
      - what-ifs
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWhatIfRequest'
        required: true
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WhatIf'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
  /api/v1/what-ifs/{id}/:
    get:
      operationId: what_ifs_retrieve
      description: What-ifs. Each is two runs with the same options, whose plans cannot
        be approved.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - what-ifs
      security:
      - bearerAuth: []
      - basicAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WhatIf'
          description: ''
        4XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: What is wrong, field by field.
        5XX:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ErrorList'
          description: The server or its database failed.
components:
  schemas:
    AccountForRequest:
      type: object
      properties:
        outcome:
          enum:
          - returned
          - delivered
          - written_off
          type: string
        quantity:
          type: number
          format: double
          description: All that is on board, if left out.
        at:
          type: string
          format: date-time
          description: Now, if left out.
        station:
          type: string
          minLength: 1
          description: If it was delivered.
        tank:
          type: string
          minLength: 1
          description: If it was delivered.
        order:
          type: string
          minLength: 1
          description: If it served one.
        note:
          type: string
          minLength: 1
          maxLength: 200
      required:
      - outcome
    ActualDrop:
      type: object
      properties:
        compartment:
          type: integer
          minimum: 0
        number:
          type: integer
          minimum: 0
          description: Among the drops of its compartment, from 1.
        station:
          type: string
          maxLength: 64
        tank:
          type: string
          maxLength: 64
        order:
          type: string
          description: The order that it serves, if any.
          maxLength: 64
        quantity:
          type: number
          format: double
        delivered_at:
          type: string
          format: date-time
        planned:
          type: number
          format: double
          description: 0 if it was diverted.
        is_assumed:
          type: boolean
          description: Nobody has reported its quantity.
        is_diverted:
          type: boolean
          description: The plan did not have this drop.
      required:
      - compartment
      - delivered_at
      - is_assumed
      - is_diverted
      - number
      - order
      - planned
      - quantity
      - station
      - tank
    ActualLoad:
      type: object
      properties:
        compartment:
          type: integer
          minimum: 0
        product:
          type: string
          maxLength: 64
        planned:
          type: number
          format: double
        gross:
          type: number
          format: double
          description: What the rack's meter gave.
        net:
          type:
          - number
          - 'null'
          format: double
          description: The same at standard temperature, if reported.
        is_assumed:
          type: boolean
          description: Nobody has reported `gross`.
        carried_over:
          type: number
          format: double
          description: On board from an earlier trip.
        loaded:
          type: number
          format: double
          description: '`gross` and `carried_over`.'
        delivered:
          type: number
          format: double
          description: The sum of its drops, the diverted ones too.
        returned:
          type: number
          format: double
          description: Pumped back at a depot.
        retained:
          type: number
          format: double
          description: Still on board when the trip ended.
      required:
      - carried_over
      - compartment
      - delivered
      - gross
      - is_assumed
      - loaded
      - net
      - planned
      - product
      - retained
      - returned
    ActualRunOut:
      type: object
      properties:
        station:
          type: string
        tank:
          type: string
        product:
          type: string
        began_at:
          type: string
          format: date-time
          description: Its first empty reading.
        ended_at:
          type:
          - string
          - 'null'
          format: date-time
          description: Its next reading with fuel.
      required:
      - began_at
      - ended_at
      - product
      - station
      - tank
    AddStopRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        drops:
          type: array
          items:
            $ref: '#/components/schemas/AskedDropRequest'
          maxItems: 100
          minItems: 1
        position:
          type: integer
          description: Among the trip's stops, from 1. The best, if left out.
      required:
      - drops
      - station
    AddTripRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type: integer
          maximum: 1000000
          minimum: 1
        vehicle_code:
          type: string
          minLength: 1
        shift:
          type: integer
          description: From 1. The best, if left out.
        depot:
          type: string
          minLength: 1
          description: To load at. The best, if left out.
        station:
          type: string
          minLength: 1
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        drops:
          type: array
          items:
            $ref: '#/components/schemas/AskedDropRequest'
          maxItems: 100
          minItems: 1
      required:
      - date
      - drops
      - station
      - vehicle_type
    Alert:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        url:
          type: string
          format: uri
          readOnly: true
        message_id:
          type: string
          format: uuid
          description: The same in every attempt.
        event:
          enum:
          - night.failed
          - run_out.predicted
          - order.unmet
          - alert.test
          type: string
        night:
          type:
          - integer
          - 'null'
        channel:
          enum:
          - email
          - webhook
          type: string
        recipient:
          type: string
          description: An address, or the webhook's host.
          maxLength: 254
        created_at:
          type: string
          format: date-time
        status:
          enum:
          - pending
          - sent
          - failed
          type: string
        attempts:
          type: integer
          minimum: 0
        next_attempt_at:
          type:
          - string
          - 'null'
          format: date-time
        sent_at:
          type:
          - string
          - 'null'
          format: date-time
        error:
          type: string
          description: Why the last attempt failed.
        data: {}
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - attempts
      - channel
      - created_at
      - data
      - error
      - event
      - id
      - message_id
      - next_attempt_at
      - night
      - recipient
      - sent_at
      - status
      - updated_at
      - url
    AskedDropRequest:
      type: object
      properties:
        tank:
          type: string
          minLength: 1
        quantity:
          type: number
          format: double
          maximum: 1000000000.0
          minimum: 0
        order:
          type: string
          minLength: 1
          description: The order that it serves.
      required:
      - quantity
      - tank
    BookStock:
      type: object
      properties:
        station:
          type: string
        tank:
          type: string
        product:
          type: string
        opened_at:
          type: string
          format: date-time
        opening:
          type: number
          format: double
          description: The reading at that time.
        delivered:
          type: number
          format: double
        sold:
          type:
          - number
          - 'null'
          format: double
          description: Null without daily sales, and so is the book.
        book:
          type:
          - number
          - 'null'
          format: double
          description: '`opening` + `delivered` - `sold`.'
        closed_at:
          type: string
          format: date-time
        gauge:
          type: number
          format: double
          description: The reading at that time.
        variance:
          type:
          - number
          - 'null'
          format: double
          description: '`gauge` - `book`.'
        variance_share:
          type:
          - number
          - 'null'
          format: double
          description: Of `sold`.
        days_without_sales:
          type: integer
          description: They count as no sales.
      required:
      - book
      - closed_at
      - days_without_sales
      - delivered
      - gauge
      - opened_at
      - opening
      - product
      - sold
      - station
      - tank
      - variance
      - variance_share
    BreaksDocument:
      additionalProperties: false
      description: How long a driver's break is, and after how many minutes one is
        due.
      properties:
        minutes:
          maximum: 1000000000.0
          minimum: 1
          type: number
        after_driving:
          anyOf:
          - maximum: 1000000000.0
            minimum: 1
            type: number
          - type: 'null'
        after_work:
          anyOf:
          - maximum: 1000000000.0
            minimum: 1
            type: number
          - type: 'null'
      required:
      - minutes
      type: object
    CauseDocument:
      description: Why a tank falls short, or an order is unfilled. Later releases
        may add members.
      enum:
      - no_allowed_vehicle
      - no_depot_with_product
      - no_compartment_fits
      - tank_too_small
      - out_of_reach
      - closed
      - visit_limit
      - trucks_busy
      - out_of_time
      - no_allowed_depot
      - product_not_allowed
      - depot_closed
      - depot_out
      - allocation_used
      - driving_hours
      - min_drop
      - no_room
      - too_soon
      - after_horizon
      type: string
    ChangesDocument:
      additionalProperties: false
      description: 'What a what-if supposes: any of other demand, more or fewer vehicles,
        and a moved depot.'
      properties:
        demand_percent:
          description: 20 for 20% more sales at every tank. If left out, `0`.
          maximum: 1000
          minimum: -100
          type: number
        vehicle_change:
          description: -1 for one fewer. If left out, `0`.
          maximum: 1000
          minimum: -1000
          type: integer
        vehicle_type:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
          description: The type whose number changes, if there are several.
        depot:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
          description: The depot that moves, if there are several.
        lat:
          anyOf:
          - maximum: 90
            minimum: -90
            type: number
          - type: 'null'
        lon:
          anyOf:
          - maximum: 180
            minimum: -180
            type: number
          - type: 'null'
        x:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        y:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
      type: object
    ChangesDocumentRequest:
      additionalProperties: false
      description: 'What a what-if supposes: any of other demand, more or fewer vehicles,
        and a moved depot.'
      properties:
        demand_percent:
          description: 20 for 20% more sales at every tank. If left out, `0`.
          maximum: 1000
          minimum: -100
          type: number
        vehicle_change:
          description: -1 for one fewer. If left out, `0`.
          maximum: 1000
          minimum: -1000
          type: integer
        vehicle_type:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
          description: The type whose number changes, if there are several.
        depot:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
          description: The depot that moves, if there are several.
        lat:
          anyOf:
          - maximum: 90
            minimum: -90
            type: number
          - type: 'null'
        lon:
          anyOf:
          - maximum: 180
            minimum: -180
            type: number
          - type: 'null'
        x:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        y:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
      type: object
    ComparedDay:
      type: object
      properties:
        date:
          type: string
          format: date
        first:
          oneOf:
          - $ref: '#/components/schemas/DayWork'
          - type: 'null'
          description: Null if the plan lacks this day.
        second:
          oneOf:
          - $ref: '#/components/schemas/DayWork'
          - type: 'null'
      required:
      - date
      - first
      - second
    ComparedFigure:
      type: object
      properties:
        name:
          type: string
          description: A cost, `gap`, or the name of a KPI.
        unit:
          type: string
        first:
          type:
          - number
          - 'null'
          format: double
        second:
          type:
          - number
          - 'null'
          format: double
        change:
          type:
          - number
          - 'null'
          format: double
          description: The second less the first.
        relative_change:
          type:
          - number
          - 'null'
          format: double
          description: As a share of the first.
      required:
      - change
      - first
      - name
      - relative_change
      - second
      - unit
    ComparedStation:
      type: object
      properties:
        station:
          type: string
        station_name:
          type: string
        first:
          $ref: '#/components/schemas/StationSupply'
        second:
          $ref: '#/components/schemas/StationSupply'
      required:
      - first
      - second
      - station
      - station_name
    Comparison:
      type: object
      properties:
        first:
          type: integer
        second:
          type: integer
        caveats:
          type: array
          items:
            type: string
        figures:
          type: array
          items:
            $ref: '#/components/schemas/ComparedFigure'
        days:
          type: array
          items:
            $ref: '#/components/schemas/ComparedDay'
        stations:
          type: array
          items:
            $ref: '#/components/schemas/ComparedStation'
          description: Those served differently.
      required:
      - caveats
      - days
      - figures
      - first
      - second
      - stations
    CompleteRequest:
      type: object
      properties:
        drops:
          type: array
          items:
            $ref: '#/components/schemas/UnloadedRequest'
          description: Those not as planned.
        at:
          type: string
          format: date-time
          description: When the truck was back. Now, if left out.
        bill_of_lading:
          type: string
          maxLength: 64
        km:
          type: number
          format: double
          minimum: 0
          description: As driven.
        loads:
          type: array
          items:
            $ref: '#/components/schemas/LoadedRequest'
          description: By compartment.
        diversions:
          type: array
          items:
            $ref: '#/components/schemas/DiversionRequest'
          description: All the fuel that went to other tanks than planned. It replaces
            earlier ones.
        breakdown:
          type: boolean
          description: Drops that are not reported were not made.
    Costs:
      type: object
      properties:
        routing:
          type: number
          format: double
        holding:
          type: number
          format: double
        fleet:
          type: number
          format: double
        supply:
          type: number
          format: double
        total:
          type: number
          format: double
      required:
      - fleet
      - holding
      - routing
      - supply
      - total
    CostsDocument:
      additionalProperties: false
      properties:
        routing:
          type: number
        holding:
          type: number
        fleet:
          type: number
        supply:
          type: number
          description: If left out, `0`.
        total:
          type: number
      required:
      - routing
      - holding
      - fleet
      - total
      type: object
    DailySales:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        station:
          type: string
        tank:
          type: string
        date:
          type: string
          format: date
        quantity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - date
      - id
      - quantity
      - station
      - tank
      - updated_at
    DailySalesRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
        date:
          type: string
          format: date
        quantity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
      required:
      - date
      - quantity
      - station
      - tank
    DayWork:
      type: object
      properties:
        trips:
          type: integer
        km:
          type: number
          format: double
        delivered:
          type: number
          format: double
      required:
      - delivered
      - km
      - trips
    Delivery:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        station:
          type: string
        tank:
          type: string
        delivered_at:
          type: string
          format: date-time
          description: When unloading ended. If the time is unknown, send the date
            alone, or its 00:00 with `time_unknown`; it is answered as the start of
            that date.
        time_unknown:
          type: boolean
          description: The ticket has a date but no time of day. If this is left out,
            it is true only where `delivered_at` is a date alone.
        ticket:
          type: string
          description: The ticket's number. It tells apart deliveries to one tank
            at the same time.
          maxLength: 100
        quantity:
          type: number
          format: double
          maximum: 1000000000
        shared:
          type: boolean
          readOnly: true
          description: The quantity is this tank's share of a ticket for several tanks.
            It is worked out again as their readings arrive.
        from_trip:
          type: boolean
          readOnly: true
          description: Made by completing a trip. A ticket for the same delivery counts
            instead.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - delivered_at
      - from_trip
      - id
      - quantity
      - shared
      - station
      - tank
      - ticket
      - time_unknown
      - updated_at
    DeliveryRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
        delivered_at:
          type: string
          format: date-time
          description: When unloading ended. If the time is unknown, send the date
            alone, or its 00:00 with `time_unknown`; it is answered as the start of
            that date.
        time_unknown:
          type: boolean
          description: The ticket has a date but no time of day. If this is left out,
            it is true only where `delivered_at` is a date alone.
        ticket:
          type: string
          description: The ticket's number. It tells apart deliveries to one tank
            at the same time.
          maxLength: 100
        quantity:
          type: number
          format: double
          maximum: 1000000000
      required:
      - delivered_at
      - quantity
      - station
      - tank
    DemandEvent:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        name:
          type: string
          maxLength: 200
        first_day:
          type: string
          format: date
        last_day:
          type: string
          format: date
        percent:
          type: number
          format: double
          maximum: 1000
          minimum: -100
          title: Change (%)
          description: 60 for 60% more; -100 for no sales. Events on the same date
            multiply.
        stations:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Null for all.
        products:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Null for all.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - first_day
      - id
      - last_day
      - name
      - percent
      - products
      - stations
      - updated_at
    DemandEventOrTally:
      oneOf:
      - $ref: '#/components/schemas/DemandEvent'
      - $ref: '#/components/schemas/Tally'
    DemandEventRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        first_day:
          type: string
          format: date
        last_day:
          type: string
          format: date
        percent:
          type: number
          format: double
          maximum: 1000
          minimum: -100
          title: Change (%)
          description: 60 for 60% more; -100 for no sales. Events on the same date
            multiply.
        stations:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null for all.
        products:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null for all.
      required:
      - first_day
      - last_day
      - name
      - percent
    Depot:
      type: object
      properties:
        code:
          type: string
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        products:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Null if it loads them all.
        load_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes to load
          description: For each trip.
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - closed_on
      - code
      - lat
      - load_minutes
      - lon
      - name
      - products
      - updated_at
      - window_end
      - window_start
      - windows_by_day
      - x
      - y
    DepotDocument:
      additionalProperties: false
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        name:
          anyOf:
          - maxLength: 200
            type: string
          - type: 'null'
        x:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        y:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        lat:
          anyOf:
          - maximum: 90
            minimum: -90
            type: number
          - type: 'null'
        lon:
          anyOf:
          - maximum: 180
            minimum: -180
            type: number
          - type: 'null'
        products:
          anyOf:
          - items:
              maxLength: 64
              minLength: 1
              type: string
            type: array
          - type: 'null'
        load_minutes:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        window:
          anyOf:
          - items:
              type: string
            maxItems: 2
            minItems: 2
            type: array
          - items:
              items:
                type: string
              maxItems: 2
              minItems: 2
              type: array
            type: array
          - type: 'null'
        closed_on:
          items:
            type: string
          type: array
        supply:
          items:
            $ref: '#/components/schemas/SupplyDocument'
          type: array
      required:
      - code
      type: object
    DepotOrTally:
      oneOf:
      - $ref: '#/components/schemas/Depot'
      - $ref: '#/components/schemas/Tally'
    DepotRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        products:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if it loads them all.
        load_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes to load
          description: For each trip.
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
      required:
      - code
    Difference:
      type: object
      properties:
        field:
          type: string
        old: {}
        new: {}
      required:
      - field
      - new
      - old
    DispatchBatchRequest:
      type: object
      properties:
        trips:
          type: array
          items:
            type: integer
            minimum: 1
          description: Their ids.
          maxItems: 1000
        at:
          type: string
          format: date-time
          description: When they were dispatched. Now, if left out.
      required:
      - trips
    DispatchRequest:
      type: object
      properties:
        at:
          type: string
          format: date-time
          description: When loading began. Now, if left out.
    Disposition:
      type: object
      properties:
        outcome:
          enum:
          - returned
          - delivered
          - carried_over
          - written_off
          type: string
        quantity:
          type: number
          format: double
        at:
          type: string
          format: date-time
        station:
          type: string
          description: If it was delivered.
          maxLength: 64
        tank:
          type: string
          description: If it was delivered.
          maxLength: 64
        order:
          type: string
          description: The order that it served, if any.
          maxLength: 64
        carried_into_trip:
          type:
          - integer
          - 'null'
        note:
          type: string
          maxLength: 200
      required:
      - at
      - carried_into_trip
      - note
      - order
      - outcome
      - quantity
      - station
      - tank
    DiversionRequest:
      type: object
      properties:
        compartment:
          type: integer
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
        quantity:
          type: number
          format: double
          minimum: 0
        delivered_at:
          type: string
          format: date-time
          description: When unloading ended.
        order:
          type: string
          description: If it served one.
      required:
      - compartment
      - quantity
      - station
      - tank
    Driver:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        user:
          type: string
          description: Required. 150 characters or fewer. Letters, digits and @/./+/-/_
            only.
        vehicle_type:
          type: string
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - id
      - updated_at
      - user
      - vehicle
      - vehicle_code
      - vehicle_type
    DriverOrTally:
      oneOf:
      - $ref: '#/components/schemas/Driver'
      - $ref: '#/components/schemas/Tally'
    DriverRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          description: Required. 150 characters or fewer. Letters, digits and @/./+/-/_
            only.
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
      required:
      - user
      - vehicle_type
    DriverStop:
      type: object
      properties:
        station:
          type: string
          maxLength: 64
        station_name:
          type: string
          maxLength: 200
        not_before:
          type: string
          description: If it unloads later than it could.
          maxLength: 5
        arrival:
          type: string
          maxLength: 5
        unloading:
          type: string
          maxLength: 5
        departure:
          type: string
          maxLength: 5
        drops:
          type: array
          items:
            $ref: '#/components/schemas/Drop'
        site:
          oneOf:
          - $ref: '#/components/schemas/Site'
          - type: 'null'
          description: Null if the station has been deleted.
      required:
      - arrival
      - departure
      - drops
      - not_before
      - site
      - station
      - station_name
      - unloading
    DriverTrip:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
        vehicle_name:
          type: string
        depot:
          type: string
          description: Where it loads.
        unit:
          type: string
        state:
          enum:
          - planned
          - dispatched
          - completed
          - cancelled
          type: string
        loading:
          type: string
          maxLength: 5
        departure:
          type: string
          maxLength: 5
        arrival:
          type: string
          description: Back at the depot.
          maxLength: 5
        stops:
          type: array
          items:
            $ref: '#/components/schemas/DriverStop'
        actual_drops:
          type: array
          items:
            $ref: '#/components/schemas/ActualDrop'
      required:
      - actual_drops
      - arrival
      - date
      - departure
      - depot
      - id
      - loading
      - state
      - stops
      - unit
      - vehicle_name
    Drop:
      type: object
      properties:
        compartment:
          type: integer
          minimum: 0
        tank:
          type: string
          maxLength: 64
        product:
          type: string
          maxLength: 64
        quantity:
          type: number
          format: double
        order:
          type: string
          description: The order that it serves, if any.
          maxLength: 64
      required:
      - compartment
      - order
      - product
      - quantity
      - tank
    DropDocument:
      additionalProperties: false
      description: Fuel from one compartment into one tank. Without a meter, it is
        all that is in there.
      properties:
        tank:
          maxLength: 64
          minLength: 1
          type: string
        compartment:
          maximum: 1000000
          minimum: 1
          type: integer
        quantity:
          maximum: 1000000000.0
          minimum: 0
          type: number
        order:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
      required:
      - tank
      - compartment
      - quantity
      type: object
    Error:
      type: object
      properties:
        field:
          type:
          - string
          - 'null'
          description: A path such as `exceptions[2].date`, or null for the whole.
        code:
          type: string
        message:
          type: string
      required:
      - code
      - field
      - message
    ErrorList:
      type: object
      properties:
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Error'
      required:
      - errors
    ExpectedRunOut:
      type: object
      properties:
        station:
          type: string
        tank:
          type: string
        runs_out_at:
          type: string
          format: date-time
        next_drop_at:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - runs_out_at
      - station
      - tank
    ExpectedStop:
      type: object
      properties:
        arrival:
          type: string
        unloading:
          type: string
        departure:
          type: string
      required:
      - arrival
      - departure
      - unloading
    FailedAttempt:
      type: object
      properties:
        began_at:
          type: string
          format: date-time
        ended_at:
          type: string
          format: date-time
        cause:
          enum:
          - router_down
          - database_down
          - interrupted
          - not_approved
          - unplannable
          - cancelled
          - internal_error
          type: string
        reason:
          type: string
        run:
          type:
          - integer
          - 'null'
      required:
      - began_at
      - cause
      - ended_at
      - reason
      - run
    Feature:
      type: object
      properties:
        type:
          enum:
          - Feature
          type: string
        geometry:
          oneOf:
          - $ref: '#/components/schemas/Geometry'
          - type: 'null'
          description: Null where a position is not known.
        properties:
          $ref: '#/components/schemas/FeatureProperties'
      required:
      - geometry
      - properties
      - type
    FeatureCollection:
      type: object
      properties:
        type:
          enum:
          - FeatureCollection
          type: string
        coordinate_unit:
          enum:
          - degrees
          - km
          type: string
          description: Longitude and latitude, or else the scenario's x and y.
        pending_legs:
          type: integer
          description: Legs drawn straight only because the router needs more time.
            Ask again for them.
        features:
          type: array
          items:
            $ref: '#/components/schemas/Feature'
      required:
      - coordinate_unit
      - features
      - pending_legs
      - type
    FeatureProperties:
      type: object
      description: A depot or a station has `code` and `name`. A trip has the rest.
      properties:
        kind:
          enum:
          - depot
          - station
          - trip
          type: string
        code:
          type: string
        name:
          type: string
        trip:
          type: integer
        route:
          type: integer
        sequence:
          type: integer
        day:
          type: integer
        date:
          type: string
          format: date
        shift:
          type: integer
        depot:
          type: string
        breaks:
          type: array
          items:
            $ref: '#/components/schemas/Pause'
        waits:
          type: array
          items:
            $ref: '#/components/schemas/Pause'
        vehicle_type:
          type: string
        vehicle_name:
          type: string
        stations:
          type: array
          items:
            type: string
        km:
          type: number
          format: double
        follows_roads:
          type: boolean
          description: False if any of its legs is drawn straight.
      required:
      - kind
    Finding:
      type: object
      properties:
        trip:
          type: integer
        kind:
          enum:
          - closed
          - out_of_use
          - out_of_service
          - supply
          - order
          - no_room
          - rule
          - late
          type: string
        message:
          type: string
        prevents_dispatch:
          type: boolean
      required:
      - kind
      - message
      - prevents_dispatch
      - trip
    FinishRequest:
      type: object
      properties:
        bill_of_lading:
          type: string
          maxLength: 64
        km:
          type: number
          format: double
          minimum: 0
          description: As driven.
    FitOrderRequest:
      type: object
      description: With neither `to_trip` nor `to_new_trip`, the order takes its best
        offer.
      properties:
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        to_trip:
          type: integer
        to_new_trip:
          $ref: '#/components/schemas/NewTripRequest'
    FixedDrop:
      type: object
      properties:
        stop:
          type: integer
          maximum: 1000000
          minimum: 1
        station:
          type: string
        tank:
          type: string
        compartment:
          type: integer
          maximum: 1000000
          minimum: 1
        quantity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
        order:
          type: string
          description: The order that it serves, if any.
          maxLength: 64
        not_before:
          type: string
          description: The earliest start of its stop.
          maxLength: 5
      required:
      - compartment
      - not_before
      - order
      - quantity
      - station
      - stop
      - tank
    FixedTrip:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
        vehicle_type:
          type: string
        vehicle:
          type:
          - integer
          - 'null'
        vehicle_code:
          type: string
        shift:
          type: integer
          maximum: 1000000
          minimum: 1
        depot:
          type: string
          description: Empty for the vehicle's own.
        not_before:
          type: string
          description: The earliest start of loading.
          maxLength: 5
        started:
          type: string
          description: When loading began, if it is under way.
          maxLength: 5
        drops:
          type: array
          items:
            $ref: '#/components/schemas/FixedDrop'
      required:
      - date
      - depot
      - drops
      - id
      - not_before
      - shift
      - started
      - vehicle
      - vehicle_code
      - vehicle_type
    FlaggedReading:
      type: object
      properties:
        taken_at:
          type: string
          format: date-time
        level:
          type: number
          format: double
        flag:
          enum:
          - negative
          - too_high
          - future
          - spike
          - stuck
          type: string
      required:
      - flag
      - level
      - taken_at
    FleetDay:
      type: object
      description: An exception is always given whole, even in a PATCH of its owner.
      properties:
        date:
          type: string
          format: date
        count:
          type: integer
          maximum: 1000000
          minimum: 0
      required:
      - count
      - date
    FleetDayRequest:
      type: object
      description: An exception is always given whole, even in a PATCH of its owner.
      properties:
        date:
          type: string
          format: date
        count:
          type: integer
          maximum: 1000000
          minimum: 0
      required:
      - count
      - date
    FleetSizeDocument:
      additionalProperties: false
      description: The best plan found for so many vehicles. `costs.fleet` pays for
        idle ones too.
      properties:
        size:
          type: integer
        vehicles_used:
          type: integer
        costs:
          $ref: '#/components/schemas/CostsDocument'
        shortfall:
          type: number
        unmet:
          type: number
      required:
      - size
      - vehicles_used
      - costs
      - shortfall
      - unmet
      type: object
    FleetSizingDocument:
      additionalProperties: false
      properties:
        format:
          const: fuelirp.fleet-sizing/1
          type: string
        scenario:
          type: string
        unit:
          enum:
          - t
          - L
          - m3
          - gal
          type: string
        start_date:
          format: date
          type: string
        days:
          type: integer
        method:
          type: string
        vehicle_type:
          type: string
        fleet_cost_per_day:
          type: number
        current_size:
          anyOf:
          - type: integer
          - type: 'null'
        best_size:
          type: integer
        sizes:
          items:
            $ref: '#/components/schemas/FleetSizeDocument'
          type: array
        seconds:
          type: number
      required:
      - format
      - scenario
      - unit
      - start_date
      - days
      - method
      - vehicle_type
      - fleet_cost_per_day
      - best_size
      - sizes
      - seconds
      type: object
    ForecastSettings:
      type: object
      properties:
        safety_rule:
          enum:
          - fixed
          - service_level
          type: string
          description: For tanks that make no choice of their own. The service level
            never gives less than a tank's own safety stock.
        service_level:
          type: number
          format: double
          maximum: 99.99
          minimum: 50
          title: Service level (%)
          description: The chance that a tank at its safety stock lasts to the end
            of the next day.
        stale_after_hours:
          type: integer
          maximum: 1344
          minimum: 1
          title: Stale after (hours)
          description: A tank is flagged if its last believable reading is older.
        country:
          type: string
          description: Whose public holidays change the sales, by its ISO code, such
            as GB.
          maxLength: 2
        region:
          type: string
          description: A part of the country with holidays of its own, such as ENG,
            BY or TX. A station can have another.
          maxLength: 37
        live:
          type: boolean
          readOnly: true
          description: Plans start now, from forecasts. If not, the network is planned
            as entered.
        updated_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null while the defaults have never been saved.
      required:
      - country
      - live
      - region
      - safety_rule
      - service_level
      - stale_after_hours
      - updated_at
    ForecastSettingsRequest:
      type: object
      properties:
        safety_rule:
          enum:
          - fixed
          - service_level
          type: string
          description: For tanks that make no choice of their own. The service level
            never gives less than a tank's own safety stock.
        service_level:
          type: number
          format: double
          maximum: 99.99
          minimum: 50
          title: Service level (%)
          description: The chance that a tank at its safety stock lasts to the end
            of the next day.
        stale_after_hours:
          type: integer
          maximum: 1344
          minimum: 1
          title: Stale after (hours)
          description: A tank is flagged if its last believable reading is older.
        country:
          type: string
          description: Whose public holidays change the sales, by its ISO code, such
            as GB.
          maxLength: 2
        region:
          type: string
          description: A part of the country with holidays of its own, such as ENG,
            BY or TX. A station can have another.
          maxLength: 37
    Gauge:
      type: object
      properties:
        station:
          type: string
        host:
          type: string
          description: The console's IP address or host name.
          maxLength: 253
        port:
          type: integer
          maximum: 65535
          minimum: 1
        has_security_code:
          type: boolean
          readOnly: true
        polled_by_workers:
          type: boolean
          description: If not, poll_gauges runs in the station's own network and posts
            to the API.
        poll_minutes:
          type: integer
          maximum: 1440
          minimum: 5
          title: Minutes between polls
        unit:
          enum:
          - L
          - gal
          - imp_gal
          - ''
          type: string
          description: Of the console's volumes. If empty, the console is asked.
        in_use:
          type: boolean
          description: If not, it is not polled.
        state:
          enum:
          - ok
          - waiting
          - doubtful
          - failed
          - overdue
          - out_of_use
          type: string
          readOnly: true
        last_poll:
          oneOf:
          - $ref: '#/components/schemas/LastPoll'
          - type: 'null'
          readOnly: true
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - has_security_code
      - host
      - in_use
      - last_poll
      - poll_minutes
      - polled_by_workers
      - port
      - state
      - station
      - unit
      - updated_at
    GaugeOrTally:
      oneOf:
      - $ref: '#/components/schemas/Gauge'
      - $ref: '#/components/schemas/Tally'
    GaugePollRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        inventory:
          type: string
          description: The reply to `i20100`, from its time up to its `&&`.
          maxLength: 100000
        units:
          type: string
          description: The reply to `i51700`, from its time up to its `&&`.
          maxLength: 100000
        deliveries:
          type: string
          description: The reply to `i20200`, from its time up to its `&&`.
          maxLength: 100000
        error:
          type: string
          description: What ended the poll early.
          maxLength: 200
        seconds_ago:
          type: integer
          maximum: 86400
          minimum: 0
          description: The age of the inventory. If left out, `0`.
      required:
      - station
    GaugeRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        host:
          type: string
          description: The console's IP address or host name.
          maxLength: 253
        port:
          type: integer
          maximum: 65535
          minimum: 1
        security_code:
          type: string
          writeOnly: true
          description: Six characters, if the console has one. It is never shown again.
          maxLength: 6
        polled_by_workers:
          type: boolean
          description: If not, poll_gauges runs in the station's own network and posts
            to the API.
        poll_minutes:
          type: integer
          maximum: 1440
          minimum: 5
          title: Minutes between polls
        unit:
          enum:
          - L
          - gal
          - imp_gal
          - ''
          type: string
          description: Of the console's volumes. If empty, the console is asked.
        in_use:
          type: boolean
          description: If not, it is not polled.
      required:
      - station
    Geometry:
      type: object
      properties:
        type:
          enum:
          - Point
          - LineString
          type: string
        coordinates:
          type: array
          items: {}
      required:
      - coordinates
      - type
    ImportRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: CSV or xlsx.
        map:
          type: string
          minLength: 1
          description: As FIELD=COLUMN,...
        forget_map:
          type: boolean
          description: Drop the mapping that is remembered for these headings. If
            left out, `false`.
        set:
          type: string
          minLength: 1
          description: Values for every row, as FIELD=VALUE,...
        skip_bad_rows:
          type: boolean
          description: Import the other rows, and answer with these. If left out,
            `false`.
        dry_run:
          type: boolean
          description: Store nothing. If left out, `false`.
        sheet:
          type: string
          minLength: 1
          description: The name of the workbook's sheet to read.
        encoding:
          type: string
          minLength: 1
          description: Of a CSV file, such as utf-8 or cp1250.
        decimal_mark:
          enum:
          - point
          - comma
          type: string
          description: Of numbers.
        date_order:
          enum:
          - dmy
          - mdy
          - ymd
          type: string
          description: Of dates in figures.
        time_zone:
          type: string
          minLength: 1
          description: Of times without an offset, such as UTC, +01:00 or Europe/Rome.
        repeated_hour:
          enum:
          - first
          - second
          - skip
          type: string
          description: For times in the hour that comes twice when the clocks go back.
      required:
      - file
    ImportResult:
      type: object
      properties:
        dry_run:
          type: boolean
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          description: For each kind of row, how many are `created`, `updated` and
            `unchanged`.
        columns:
          type: object
          additionalProperties:
            type: string
          description: Of each field.
        unused_columns:
          type: array
          items:
            type: string
        warnings:
          type: array
          items:
            type: string
        changes:
          type: array
          items:
            type: string
          description: The first 1000.
        skipped_count:
          type: integer
          description: Of rows.
        skipped:
          type: array
          items:
            type: string
          description: Their faults.
        skipped_csv:
          type: string
          description: All the skipped rows, as a file to mend and import.
      required:
      - changes
      - columns
      - counts
      - dry_run
      - skipped
      - skipped_count
      - skipped_csv
      - unused_columns
      - warnings
    InTransitDocument:
      additionalProperties: false
      description: Fuel that lands in a tank without a listed trip.
      properties:
        station:
          maxLength: 64
          minLength: 1
          type: string
        tank:
          maxLength: 64
          minLength: 1
          type: string
        at:
          type: string
        quantity:
          exclusiveMinimum: 0
          maximum: 1000000000.0
          type: number
      required:
      - station
      - tank
      - at
      - quantity
      type: object
    Kpi:
      type: object
      properties:
        name:
          type: string
          maxLength: 32
        product:
          type: string
          maxLength: 64
        label:
          type: string
          readOnly: true
        value:
          type: number
          format: double
        unit:
          type: string
          readOnly: true
      required:
      - label
      - name
      - product
      - unit
      - value
    KpisDocument:
      additionalProperties: false
      description: The measures of a plan. A mean over nothing is left out.
      properties:
        trips:
          type: integer
        most_trips_in_a_day:
          type: integer
        shifts:
          type: integer
        fleet_size:
          type: integer
        stops:
          type: integer
        km:
          type: number
        delivered:
          type: number
        shortfall:
          type: number
        unmet:
          type: number
        km_per_stop:
          anyOf:
          - type: number
          - type: 'null'
        mean_depot_leg_km:
          anyOf:
          - type: number
          - type: 'null'
        mean_station_leg_km:
          anyOf:
          - type: number
          - type: 'null'
        quantity_per_km:
          anyOf:
          - type: number
          - type: 'null'
        load_factor:
          anyOf:
          - type: number
          - type: 'null'
        cost_per_1000:
          anyOf:
          - type: number
          - type: 'null'
        products:
          items:
            $ref: '#/components/schemas/ProductKpisDocument'
          type: array
      required:
      - trips
      - most_trips_in_a_day
      - shifts
      - fleet_size
      - stops
      - km
      - delivered
      - shortfall
      - unmet
      - products
      type: object
    LastPoll:
      type: object
      properties:
        polled_at:
          type:
          - string
          - 'null'
          format: date-time
        read_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When a poll last gave a reading.
        tanks_read:
          type: integer
          minimum: 0
        problems:
          type: array
          items:
            type: string
          description: What needs somebody's attention.
        notes:
          type: array
          items:
            type: string
          description: What else was left out, and why.
        probes:
          type: array
          items:
            $ref: '#/components/schemas/Probe'
      required:
      - notes
      - polled_at
      - probes
      - problems
      - read_at
      - tanks_read
    LastPollRequest:
      type: object
      properties:
        polled_at:
          type:
          - string
          - 'null'
          format: date-time
        read_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When a poll last gave a reading.
        tanks_read:
          type: integer
          minimum: 0
        problems:
          type: array
          items:
            type: string
            minLength: 1
          description: What needs somebody's attention.
        notes:
          type: array
          items:
            type: string
            minLength: 1
          description: What else was left out, and why.
        probes:
          type: array
          items:
            $ref: '#/components/schemas/ProbeRequest'
      required:
      - notes
      - probes
      - problems
    LateOrderDocument:
      additionalProperties: false
      description: An order whose last drop comes after its latest moment.
      properties:
        order:
          type: string
        minutes:
          type: number
      required:
      - order
      - minutes
      type: object
    LateTankDocument:
      additionalProperties: false
      description: A tank that runs dry before its next drop. Both times count from
        the start of day 1.
      properties:
        station:
          type: string
        tank:
          type: string
        runs_out_at:
          type: string
        served_at:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - station
      - tank
      - runs_out_at
      type: object
    LateTrip:
      type: object
      properties:
        trip:
          type: integer
        delay:
          type: integer
          description: In minutes.
        loading:
          type: string
        departure:
          type: string
        stops:
          type: object
          additionalProperties:
            $ref: '#/components/schemas/ExpectedStop'
          description: By station.
        arrival:
          type: string
      required:
      - arrival
      - delay
      - departure
      - loading
      - stops
      - trip
    LoadedRequest:
      type: object
      properties:
        compartment:
          type: integer
        gross:
          type: number
          format: double
          minimum: 0
          description: From the bill of lading.
        net:
          type: number
          format: double
          minimum: 0
          description: The same at standard temperature.
        carried_over:
          type: number
          format: double
          minimum: 0
          description: On board from an earlier trip.
        returned:
          type: number
          format: double
          minimum: 0
          description: Pumped back at a depot.
        retained:
          type: number
          format: double
          minimum: 0
          description: Still on board. The rest, if left out.
      required:
      - compartment
    LoggedChange:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        at:
          type: string
          format: date-time
          title: Time
        username:
          type: string
          title: User
          description: Empty for a command or a worker.
          maxLength: 150
        via:
          enum:
          - admin
          - api
          - command
          - worker
          type: string
        source:
          type: string
          description: The client's address and token, or the command's name.
        action:
          enum:
          - added
          - changed
          - deleted
          - imported
          - loaded
          - queued
          - stopped
          - cancelled
          - approved
          - rejected
          - edited
          - pinned
          - unpinned
          - dispatched
          - completed
          - locked
          - unlocked
          type: string
        kind:
          type: string
          description: Such as station, vehicletype or plan.
          maxLength: 64
        object_id:
          type:
          - integer
          - 'null'
          title: Row id
        subject:
          type: string
          description: Its code or name.
          maxLength: 200
        differences:
          type: array
          items:
            $ref: '#/components/schemas/Difference'
        note:
          type: string
      required:
      - action
      - at
      - differences
      - id
      - kind
      - note
      - object_id
      - source
      - subject
      - username
      - via
    MatrixUploadRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: 'CSV or xlsx: a square of km with codes along the top and down
            the left, where a row is an origin; or the columns from, to, km and, if
            you have them, minutes. A dash means no road. Upload up to 200 MB in all;
            the command import_matrix takes 250 MB a file.'
        minutes_file:
          type: string
          format: binary
          description: Driving times, if they are in a square of their own.
        sheet:
          type: string
          minLength: 1
          description: The name of the workbook's sheet to read.
        encoding:
          type: string
          minLength: 1
          description: Of a CSV file, such as utf-8 or cp1250.
        decimal_mark:
          enum:
          - point
          - comma
          type: string
          description: Of numbers.
      required:
      - file
    MoveStopRequest:
      type: object
      description: With neither `to_trip` nor `to_new_trip`, the stop stays in its
        trip.
      properties:
        station:
          type: string
          minLength: 1
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        to_trip:
          type: integer
        to_new_trip:
          $ref: '#/components/schemas/NewTripRequest'
        position:
          type: integer
          description: Among the trip's stops, from 1. The best, if left out.
      required:
      - station
    Network:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
        unit:
          enum:
          - L
          - m3
          - gal
          - t
          type: string
          description: Of every quantity. Changing it converts nothing.
        currency:
          type: string
          description: Shown before every cost, such as €, $ or CHF. Changing it converts
            nothing.
          maxLength: 5
        distance_unit:
          enum:
          - km
          - mi
          type: string
          title: Show distances in
          description: On pages and trip sheets. The API and imported files always
            have km.
        start_date:
          type:
          - string
          - 'null'
          format: date
          description: 'As YYYY-MM-DD. Day 1 of every plan, at whose start the tanks
            hold their stock. Leave it empty if you keep the stocks current: plans
            then start today.'
        start_time:
          type: string
          description: No new trip is loaded before this time on day 1.
          maxLength: 5
        detour_factor:
          type: number
          format: double
          maximum: 1000000000
          description: Road distance over straight-line distance; 1.3 is usual. It
            is not used while there is a travel matrix or a router.
        quantity_step:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Round drops to
          description: 'A drop is a multiple of this, or fills its compartment. 0
            allows any quantity. If empty: 100 litres, 25 gallons, or 0.1 cubic metres
            or tonnes.'
        time_model:
          enum:
          - daily
          - continuous
          type: string
          title: Follow stocks
          description: In a network that has a start date, and is planned as entered.
        updated_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null while the defaults have never been saved.
      required:
      - currency
      - detour_factor
      - distance_unit
      - name
      - quantity_step
      - start_date
      - start_time
      - time_model
      - unit
      - updated_at
    NetworkRequest:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
        unit:
          enum:
          - L
          - m3
          - gal
          - t
          type: string
          description: Of every quantity. Changing it converts nothing.
        currency:
          type: string
          description: Shown before every cost, such as €, $ or CHF. Changing it converts
            nothing.
          maxLength: 5
        distance_unit:
          enum:
          - km
          - mi
          type: string
          title: Show distances in
          description: On pages and trip sheets. The API and imported files always
            have km.
        start_date:
          type:
          - string
          - 'null'
          format: date
          description: 'As YYYY-MM-DD. Day 1 of every plan, at whose start the tanks
            hold their stock. Leave it empty if you keep the stocks current: plans
            then start today.'
        start_time:
          type: string
          minLength: 1
          description: No new trip is loaded before this time on day 1.
          maxLength: 5
        detour_factor:
          type: number
          format: double
          maximum: 1000000000
          description: Road distance over straight-line distance; 1.3 is usual. It
            is not used while there is a travel matrix or a router.
        quantity_step:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Round drops to
          description: 'A drop is a multiple of this, or fills its compartment. 0
            allows any quantity. If empty: 100 litres, 25 gallons, or 0.1 cubic metres
            or tonnes.'
        time_model:
          enum:
          - daily
          - continuous
          type: string
          title: Follow stocks
          description: In a network that has a start date, and is planned as entered.
    NewRunRequest:
      type: object
      properties:
        kind:
          enum:
          - plan
          - fleet_sizing
          type: string
          description: If left out, `"plan"`.
        vehicle_type:
          type: string
          minLength: 1
          description: 'For fleet sizing: the type whose number is varied, if there
            are several.'
        options:
          $ref: '#/components/schemas/OptionsDocumentRequest'
        scenario:
          allOf:
          - $ref: '#/components/schemas/ScenarioDocumentRequest'
          description: Solved instead of the network, as a study that changes nothing.
    NewTrip:
      type: object
      properties:
        date:
          type: string
          format: date
        vehicle_type:
          type: string
        vehicle:
          type: integer
          maximum: 1000000
          minimum: 1
        vehicle_code:
          type: string
        shift:
          type: integer
          description: From 1. The best, if left out.
        depot:
          type: string
          description: To load at. The best, if left out.
      required:
      - date
      - vehicle_type
    NewTripRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type: integer
          maximum: 1000000
          minimum: 1
        vehicle_code:
          type: string
          minLength: 1
        shift:
          type: integer
          description: From 1. The best, if left out.
        depot:
          type: string
          minLength: 1
          description: To load at. The best, if left out.
      required:
      - date
      - vehicle_type
    NewWhatIfRequest:
      type: object
      properties:
        plan:
          type:
          - integer
          - 'null'
          description: The plan whose scenario is copied. Without one, it is the network's.
        changes:
          $ref: '#/components/schemas/ChangesDocumentRequest'
        options:
          $ref: '#/components/schemas/OptionsDocumentRequest'
      required:
      - changes
    Night:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        url:
          type: string
          format: uri
          readOnly: true
        date:
          type: string
          format: date
          description: Of the morning on which the night ends, or else of its extra
            time.
        status:
          enum:
          - waiting
          - planning
          - succeeded
          - failed
          - skipped
          type: string
        due_at:
          type: string
          format: date-time
        created_at:
          type: string
          format: date-time
          title: Began at
        ended_at:
          type:
          - string
          - 'null'
          format: date-time
        run:
          type:
          - integer
          - 'null'
        plan:
          type:
          - integer
          - 'null'
        reason:
          type: string
          description: Why it failed, or was skipped.
        run_outs:
          type: array
          items:
            $ref: '#/components/schemas/RunOut'
        extra_time:
          type: string
          description: Which of the day's further replans it is, as HH:MM. Empty for
            the nightly one.
          maxLength: 5
        attempts:
          type: integer
          minimum: 0
        failed_attempts:
          type: array
          items:
            $ref: '#/components/schemas/FailedAttempt'
        next_attempt_at:
          type:
          - string
          - 'null'
          format: date-time
          description: Set while it waits to be tried again.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - attempts
      - created_at
      - date
      - due_at
      - ended_at
      - extra_time
      - failed_attempts
      - id
      - next_attempt_at
      - plan
      - reason
      - run
      - run_outs
      - status
      - updated_at
      - url
    NightlySettings:
      type: object
      properties:
        enabled:
          type: boolean
          title: Replan every night
        time:
          type: string
          description: As HH:MM, in the operator's time zone. Choose a time after
            the day's last readings and before the first shift.
          maxLength: 5
        time_zone:
          type: string
          readOnly: true
        next_night_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null if it is switched off. It lies in the past while no worker
            is running.
        recipients:
          type: array
          items:
            type: string
            format: email
        keep_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 1
          title: Keep for (days)
          description: Older runs, alerts and plans that were never approved are deleted.
            Leave it empty to keep everything.
        extra_times:
          type: array
          items:
            type: string
          description: Further replans of each day, as HH:MM. All times are at least
            an hour apart.
        retry_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Try again for (minutes)
          description: How long a replan is tried again after a failure that may pass,
            such as a router that is down. The alert waits for the last attempt. With
            0 there is only one.
        thin_after_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 60
          title: Thin readings after (days)
          description: Of older readings, only the few a day that forecasts and reports
            need are kept. The others are deleted for good. Leave it empty to keep
            them all.
        updated_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null while the defaults have never been saved.
      required:
      - enabled
      - extra_times
      - keep_days
      - next_night_at
      - recipients
      - retry_minutes
      - thin_after_days
      - time
      - time_zone
      - updated_at
    NightlySettingsRequest:
      type: object
      properties:
        enabled:
          type: boolean
          title: Replan every night
        time:
          type: string
          minLength: 1
          description: As HH:MM, in the operator's time zone. Choose a time after
            the day's last readings and before the first shift.
          maxLength: 5
        recipients:
          type: array
          items:
            type: string
            format: email
            minLength: 1
        keep_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 1
          title: Keep for (days)
          description: Older runs, alerts and plans that were never approved are deleted.
            Leave it empty to keep everything.
        extra_times:
          type: array
          items:
            type: string
            minLength: 1
          description: Further replans of each day, as HH:MM. All times are at least
            an hour apart.
        retry_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Try again for (minutes)
          description: How long a replan is tried again after a failure that may pass,
            such as a router that is down. The alert waits for the last attempt. With
            0 there is only one.
        thin_after_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 60
          title: Thin readings after (days)
          description: Of older readings, only the few a day that forecasts and reports
            need are kept. The others are deleted for good. Leave it empty to keep
            them all.
    Offer:
      type: object
      properties:
        description:
          type: string
        vehicle_name:
          type: string
        unloads_at:
          type: string
          format: date-time
        is_late:
          type: boolean
        quantity:
          type: number
          format: double
        cost_change:
          type: number
          format: double
        shortfall_change:
          type: number
          format: double
        fit:
          allOf:
          - $ref: '#/components/schemas/OfferTarget'
          readOnly: true
          description: The body for `fit/` that takes this offer.
      required:
      - cost_change
      - description
      - fit
      - is_late
      - quantity
      - shortfall_change
      - unloads_at
      - vehicle_name
    OfferTarget:
      type: object
      properties:
        to_trip:
          type: integer
        to_new_trip:
          $ref: '#/components/schemas/NewTrip'
    Offers:
      type: object
      properties:
        offers:
          type: array
          items:
            $ref: '#/components/schemas/Offer'
          description: The best first.
      required:
      - offers
    OneOrManyDailySalesRequest:
      oneOf:
      - $ref: '#/components/schemas/DailySalesRequest'
      - type: array
        items:
          $ref: '#/components/schemas/DailySalesRequest'
    OneOrManyDeliveryRequest:
      oneOf:
      - $ref: '#/components/schemas/DeliveryRequest'
      - type: array
        items:
          $ref: '#/components/schemas/DeliveryRequest'
    OneOrManyDemandEventRequest:
      oneOf:
      - $ref: '#/components/schemas/DemandEventRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedDemandEventRequest'
    OneOrManyDepotRequest:
      oneOf:
      - $ref: '#/components/schemas/DepotRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedDepotRequest'
    OneOrManyDriverRequest:
      oneOf:
      - $ref: '#/components/schemas/DriverRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedDriverRequest'
    OneOrManyGaugeRequest:
      oneOf:
      - $ref: '#/components/schemas/GaugeRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedGaugeRequest'
    OneOrManyOrderRequest:
      oneOf:
      - $ref: '#/components/schemas/OrderRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedOrderRequest'
    OneOrManyOutageRequest:
      oneOf:
      - $ref: '#/components/schemas/OutageRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedOutageRequest'
    OneOrManyPriceRequest:
      oneOf:
      - $ref: '#/components/schemas/PriceRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedPriceRequest'
    OneOrManyProductRequest:
      oneOf:
      - $ref: '#/components/schemas/ProductRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedProductRequest'
    OneOrManyReadingRequest:
      oneOf:
      - $ref: '#/components/schemas/ReadingRequest'
      - type: array
        items:
          $ref: '#/components/schemas/ReadingRequest'
    OneOrManyStationRequest:
      oneOf:
      - $ref: '#/components/schemas/StationRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedStationRequest'
    OneOrManySupplyLimitRequest:
      oneOf:
      - $ref: '#/components/schemas/SupplyLimitRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedSupplyLimitRequest'
    OneOrManyTankRequest:
      oneOf:
      - $ref: '#/components/schemas/TankRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedTankRequest'
    OneOrManyVehicleRequest:
      oneOf:
      - $ref: '#/components/schemas/VehicleRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedVehicleRequest'
    OneOrManyVehicleTypeRequest:
      oneOf:
      - $ref: '#/components/schemas/VehicleTypeRequest'
      - type: array
        items:
          $ref: '#/components/schemas/PatchedVehicleTypeRequest'
    OperationsDay:
      type: object
      properties:
        trips:
          type: integer
          description: Completed ones.
        planned:
          $ref: '#/components/schemas/Work'
        actual:
          $ref: '#/components/schemas/Work'
        diverted:
          type: number
          format: double
          description: Delivered, but not as a planned drop.
        retains:
          type: integer
          description: Times that a tank did not take all of its drop.
        retain_quantity:
          type: number
          format: double
        orders_due:
          type: integer
        orders_on_time:
          type: integer
        trips_with_km:
          type: integer
        breakdowns:
          type: integer
        undelivered:
          $ref: '#/components/schemas/Undelivered'
        run_outs:
          type: integer
        date:
          type: string
          format: date
      required:
      - actual
      - breakdowns
      - date
      - diverted
      - orders_due
      - orders_on_time
      - planned
      - retain_quantity
      - retains
      - run_outs
      - trips
      - trips_with_km
      - undelivered
    OperationsDepot:
      type: object
      properties:
        trips:
          type: integer
          description: Completed ones.
        planned:
          $ref: '#/components/schemas/Work'
        actual:
          $ref: '#/components/schemas/Work'
        diverted:
          type: number
          format: double
          description: Delivered, but not as a planned drop.
        retains:
          type: integer
          description: Times that a tank did not take all of its drop.
        retain_quantity:
          type: number
          format: double
        orders_due:
          type: integer
        orders_on_time:
          type: integer
        trips_with_km:
          type: integer
        breakdowns:
          type: integer
        undelivered:
          $ref: '#/components/schemas/Undelivered'
        depot:
          type: string
          description: Where the trips loaded.
        name:
          type: string
      required:
      - actual
      - breakdowns
      - depot
      - diverted
      - name
      - orders_due
      - orders_on_time
      - planned
      - retain_quantity
      - retains
      - trips
      - trips_with_km
      - undelivered
    OperationsReport:
      type: object
      properties:
        since:
          type: string
          format: date
        before:
          type: string
          format: date
        unit:
          type: string
        currency:
          type: string
        trips_under_way:
          type: integer
          description: They count once they are completed.
        trips_in_other_units:
          type: integer
          description: They are left out.
        total:
          $ref: '#/components/schemas/OperationsTotal'
        days:
          type: array
          items:
            $ref: '#/components/schemas/OperationsDay'
          description: Those on which something happened.
        depots:
          type: array
          items:
            $ref: '#/components/schemas/OperationsDepot'
        trucks:
          type: array
          items:
            $ref: '#/components/schemas/OperationsTruck'
        stations:
          type: array
          items:
            $ref: '#/components/schemas/OperationsStation'
        run_outs:
          type: array
          items:
            $ref: '#/components/schemas/ActualRunOut'
        tanks:
          type: array
          items:
            $ref: '#/components/schemas/BookStock'
          description: Those that were read at least twice.
      required:
      - before
      - currency
      - days
      - depots
      - run_outs
      - since
      - stations
      - tanks
      - total
      - trips_in_other_units
      - trips_under_way
      - trucks
      - unit
    OperationsStation:
      type: object
      description: A trip's km and costs are shared among its stations by quantity.
      properties:
        trips:
          type: integer
          description: Completed ones.
        planned:
          $ref: '#/components/schemas/Work'
        actual:
          $ref: '#/components/schemas/Work'
        diverted:
          type: number
          format: double
          description: Delivered, but not as a planned drop.
        retains:
          type: integer
          description: Times that a tank did not take all of its drop.
        retain_quantity:
          type: number
          format: double
        orders_due:
          type: integer
        orders_on_time:
          type: integer
        station:
          type: string
        name:
          type: string
        run_outs:
          type: integer
      required:
      - actual
      - diverted
      - name
      - orders_due
      - orders_on_time
      - planned
      - retain_quantity
      - retains
      - run_outs
      - station
      - trips
    OperationsTotal:
      type: object
      properties:
        trips:
          type: integer
          description: Completed ones.
        planned:
          $ref: '#/components/schemas/Work'
        actual:
          $ref: '#/components/schemas/Work'
        diverted:
          type: number
          format: double
          description: Delivered, but not as a planned drop.
        retains:
          type: integer
          description: Times that a tank did not take all of its drop.
        retain_quantity:
          type: number
          format: double
        orders_due:
          type: integer
        orders_on_time:
          type: integer
        trips_with_km:
          type: integer
        breakdowns:
          type: integer
        undelivered:
          $ref: '#/components/schemas/Undelivered'
        run_outs:
          type: integer
      required:
      - actual
      - breakdowns
      - diverted
      - orders_due
      - orders_on_time
      - planned
      - retain_quantity
      - retains
      - run_outs
      - trips
      - trips_with_km
      - undelivered
    OperationsTruck:
      type: object
      properties:
        trips:
          type: integer
          description: Completed ones.
        planned:
          $ref: '#/components/schemas/Work'
        actual:
          $ref: '#/components/schemas/Work'
        diverted:
          type: number
          format: double
          description: Delivered, but not as a planned drop.
        retains:
          type: integer
          description: Times that a tank did not take all of its drop.
        retain_quantity:
          type: number
          format: double
        orders_due:
          type: integer
        orders_on_time:
          type: integer
        trips_with_km:
          type: integer
        breakdowns:
          type: integer
        undelivered:
          $ref: '#/components/schemas/Undelivered'
        vehicle_name:
          type: string
        vehicle_type:
          type: string
      required:
      - actual
      - breakdowns
      - diverted
      - orders_due
      - orders_on_time
      - planned
      - retain_quantity
      - retains
      - trips
      - trips_with_km
      - undelivered
      - vehicle_name
      - vehicle_type
    OptionsDocument:
      additionalProperties: false
      properties:
        method:
          description: auto finds the best plan and bound that the time allows.
          enum:
          - auto
          - thesis
          - exact
          - search
          type: string
        time_limit:
          description: In seconds.
          exclusiveMinimum: 0
          maximum: 21600
          type: number
        seed:
          description: Starts the random choices.
          exclusiveMaximum: 2147483648
          minimum: 0
          type: integer
        iterations:
          anyOf:
          - exclusiveMaximum: 2147483648
            minimum: 1
            type: integer
          - type: 'null'
          description: End the search after this many iterations, so that a seed repeats
            its plan.
        threads:
          anyOf:
          - maximum: 64
            minimum: 1
            type: integer
          - type: 'null'
          description: The cores to use; all of them if left out.
        thesis:
          $ref: '#/components/schemas/ThesisOptionsDocument'
      type: object
    OptionsDocumentRequest:
      additionalProperties: false
      properties:
        method:
          description: auto finds the best plan and bound that the time allows.
          enum:
          - auto
          - thesis
          - exact
          - search
          type: string
        time_limit:
          description: In seconds.
          exclusiveMinimum: 0
          maximum: 21600
          type: number
        seed:
          description: Starts the random choices.
          exclusiveMaximum: 2147483648
          minimum: 0
          type: integer
        iterations:
          anyOf:
          - exclusiveMaximum: 2147483648
            minimum: 1
            type: integer
          - type: 'null'
          description: End the search after this many iterations, so that a seed repeats
            its plan.
        threads:
          anyOf:
          - maximum: 64
            minimum: 1
            type: integer
          - type: 'null'
          description: The cores to use; all of them if left out.
        thesis:
          $ref: '#/components/schemas/ThesisOptionsDocument'
      type: object
    Order:
      type: object
      properties:
        code:
          type: string
          description: If empty, it gets the next number.
          maxLength: 64
        station:
          type: string
        tank:
          type: string
          description: Not needed if the station has only one.
        product:
          type: string
          readOnly: true
        quantity:
          type: number
          format: double
          maximum: 1000000000
        min_quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Least quantity
          description: What will do, if the whole quantity does not suit a truck.
            If empty, all of it.
        earliest:
          type:
          - string
          - 'null'
          format: date-time
          title: Not before
          description: If empty, at once.
        latest:
          type:
          - string
          - 'null'
          format: date-time
          title: Due by
          description: If empty, within the days that one plan covers.
        note:
          type: string
          maxLength: 200
        cancelled:
          type: boolean
          description: No more of it is to be delivered.
        state:
          enum:
          - open
          - planned
          - delivered
          - cancelled
          type: string
          readOnly: true
        delivered:
          type: number
          format: double
          readOnly: true
          description: By completed trips.
        on_the_road:
          type: number
          format: double
          readOnly: true
          description: On dispatched trips.
        planned:
          type: number
          format: double
          readOnly: true
          description: In trips of the plan in force that are not dispatched.
        remaining:
          type: number
          format: double
          readOnly: true
          description: What is still to be delivered. 0 once it is delivered or cancelled.
        is_pin:
          type: boolean
          readOnly: true
          description: 'No customer placed it: it holds a pinned stop to its day.'
        created_at:
          type: string
          format: date-time
          readOnly: true
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - cancelled
      - code
      - created_at
      - delivered
      - earliest
      - is_pin
      - latest
      - min_quantity
      - note
      - on_the_road
      - planned
      - product
      - quantity
      - remaining
      - state
      - station
      - tank
      - updated_at
    OrderDocument:
      additionalProperties: false
      description: Fuel that a customer has asked for.
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        station:
          maxLength: 64
          minLength: 1
          type: string
        tank:
          maxLength: 64
          minLength: 1
          type: string
        quantity:
          exclusiveMinimum: 0
          maximum: 1000000000.0
          type: number
        min_quantity:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - type: 'null'
        earliest:
          anyOf:
          - type: string
          - type: 'null'
        latest:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - station
      - tank
      - quantity
      type: object
    OrderOrTally:
      oneOf:
      - $ref: '#/components/schemas/Order'
      - $ref: '#/components/schemas/Tally'
    OrderRequest:
      type: object
      properties:
        code:
          type: string
          description: If empty, it gets the next number.
          maxLength: 64
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
          description: Not needed if the station has only one.
        quantity:
          type: number
          format: double
          maximum: 1000000000
        min_quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Least quantity
          description: What will do, if the whole quantity does not suit a truck.
            If empty, all of it.
        earliest:
          type:
          - string
          - 'null'
          format: date-time
          title: Not before
          description: If empty, at once.
        latest:
          type:
          - string
          - 'null'
          format: date-time
          title: Due by
          description: If empty, within the days that one plan covers.
        note:
          type: string
          maxLength: 200
        cancelled:
          type: boolean
          description: No more of it is to be delivered.
      required:
      - quantity
      - station
    OutTodayRequest:
      type: object
      properties:
        depot:
          type: string
          minLength: 1
        product:
          type: string
          minLength: 1
      required:
      - depot
      - product
    Outage:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        vehicle_type:
          type: string
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty until further notice.
        reason:
          type: string
          maxLength: 200
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - first_day
      - id
      - last_day
      - reason
      - updated_at
      - vehicle
      - vehicle_code
      - vehicle_type
    OutageOrTally:
      oneOf:
      - $ref: '#/components/schemas/Outage'
      - $ref: '#/components/schemas/Tally'
    OutageRequest:
      type: object
      properties:
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty until further notice.
        reason:
          type: string
          maxLength: 200
      required:
      - first_day
      - vehicle_type
    Outlook:
      type: object
      properties:
        station:
          type: string
        tank:
          type: string
        product:
          type: string
        capacity:
          type: number
          format: double
        as_of:
          type: string
          format: date-time
        urgency:
          enum:
          - must_go
          - should_go
          - could_go
          type: string
        deliver_by:
          type:
          - string
          - 'null'
          format: date
        runs_out_at:
          type:
          - string
          - 'null'
          format: date-time
          description: If nothing more is delivered.
        level:
          type: number
          format: double
        level_error:
          type: number
          format: double
          description: A standard deviation.
        known_at:
          type:
          - string
          - 'null'
          format: date-time
          title: Level known at
          description: Of the reading or entered stock that it rests on.
        gauge:
          enum:
          - ok
          - unread
          - unconfirmed
          - stale
          - stuck
          - impossible
          type: string
        flagged_readings:
          type: array
          items:
            $ref: '#/components/schemas/FlaggedReading'
          description: The latest, newest first.
        demand:
          type: array
          items:
            type: number
            format: double
          description: For each day of the horizon. The first is what is left of that
            day.
        demand_error:
          type: number
          format: double
          description: The standard deviation of an average day.
        safety_stock:
          type: array
          items:
            type: number
            format: double
          description: For the end of each day of the horizon.
        usual_demand:
          type: array
          items:
            type: number
            format: double
          description: From Monday to Sunday, without events and dated exceptions.
        days_of_history:
          type: number
          format: double
      required:
      - as_of
      - capacity
      - days_of_history
      - deliver_by
      - demand
      - demand_error
      - flagged_readings
      - gauge
      - known_at
      - level
      - level_error
      - product
      - runs_out_at
      - safety_stock
      - station
      - tank
      - urgency
      - usual_demand
    PaginatedAlertList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Alert'
    PaginatedDailySalesList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/DailySales'
    PaginatedDeliveryList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Delivery'
    PaginatedDemandEventList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/DemandEvent'
    PaginatedDepotList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Depot'
    PaginatedDriverList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Driver'
    PaginatedDriverTripList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/DriverTrip'
    PaginatedFixedTripList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/FixedTrip'
    PaginatedGaugeList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Gauge'
    PaginatedKpiList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Kpi'
    PaginatedLoggedChangeList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/LoggedChange'
    PaginatedNightList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Night'
    PaginatedOrderList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Order'
    PaginatedOutageList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
    PaginatedOutlookList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Outlook'
    PaginatedPlanEditList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/PlanEdit'
    PaginatedPlanList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Plan'
    PaginatedPlanWarningList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/PlanWarning'
    PaginatedPriceList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Price'
    PaginatedProductList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Product'
    PaginatedReadingList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Reading'
    PaginatedRemovedStopList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/RemovedStop'
    PaginatedRetainList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Retain'
    PaginatedRouteList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Route'
    PaginatedRunList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Run'
    PaginatedShortfallList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Shortfall'
    PaginatedStationList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Station'
    PaginatedSupplyLimitList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/SupplyLimit'
    PaginatedTankList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Tank'
    PaginatedTripList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Trip'
    PaginatedVehicleList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/Vehicle'
    PaginatedVehicleTypeList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/VehicleType'
    PaginatedWhatIfList:
      type: object
      required:
      - count
      - results
      properties:
        count:
          type: integer
          example: 123
        next:
          type:
          - string
          - 'null'
          format: uri
        previous:
          type:
          - string
          - 'null'
          format: uri
        results:
          type: array
          items:
            $ref: '#/components/schemas/WhatIf'
    PatchedDemandEventRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        first_day:
          type: string
          format: date
        last_day:
          type: string
          format: date
        percent:
          type: number
          format: double
          maximum: 1000
          minimum: -100
          title: Change (%)
          description: 60 for 60% more; -100 for no sales. Events on the same date
            multiply.
        stations:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null for all.
        products:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null for all.
    PatchedDepotRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        products:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if it loads them all.
        load_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes to load
          description: For each trip.
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
    PatchedDriverRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          description: Required. 150 characters or fewer. Letters, digits and @/./+/-/_
            only.
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
    PatchedForecastSettingsRequest:
      type: object
      properties:
        safety_rule:
          enum:
          - fixed
          - service_level
          type: string
          description: For tanks that make no choice of their own. The service level
            never gives less than a tank's own safety stock.
        service_level:
          type: number
          format: double
          maximum: 99.99
          minimum: 50
          title: Service level (%)
          description: The chance that a tank at its safety stock lasts to the end
            of the next day.
        stale_after_hours:
          type: integer
          maximum: 1344
          minimum: 1
          title: Stale after (hours)
          description: A tank is flagged if its last believable reading is older.
        country:
          type: string
          description: Whose public holidays change the sales, by its ISO code, such
            as GB.
          maxLength: 2
        region:
          type: string
          description: A part of the country with holidays of its own, such as ENG,
            BY or TX. A station can have another.
          maxLength: 37
    PatchedGaugeRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        host:
          type: string
          description: The console's IP address or host name.
          maxLength: 253
        port:
          type: integer
          maximum: 65535
          minimum: 1
        security_code:
          type: string
          writeOnly: true
          description: Six characters, if the console has one. It is never shown again.
          maxLength: 6
        polled_by_workers:
          type: boolean
          description: If not, poll_gauges runs in the station's own network and posts
            to the API.
        poll_minutes:
          type: integer
          maximum: 1440
          minimum: 5
          title: Minutes between polls
        unit:
          enum:
          - L
          - gal
          - imp_gal
          - ''
          type: string
          description: Of the console's volumes. If empty, the console is asked.
        in_use:
          type: boolean
          description: If not, it is not polled.
    PatchedNetworkRequest:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
        unit:
          enum:
          - L
          - m3
          - gal
          - t
          type: string
          description: Of every quantity. Changing it converts nothing.
        currency:
          type: string
          description: Shown before every cost, such as €, $ or CHF. Changing it converts
            nothing.
          maxLength: 5
        distance_unit:
          enum:
          - km
          - mi
          type: string
          title: Show distances in
          description: On pages and trip sheets. The API and imported files always
            have km.
        start_date:
          type:
          - string
          - 'null'
          format: date
          description: 'As YYYY-MM-DD. Day 1 of every plan, at whose start the tanks
            hold their stock. Leave it empty if you keep the stocks current: plans
            then start today.'
        start_time:
          type: string
          minLength: 1
          description: No new trip is loaded before this time on day 1.
          maxLength: 5
        detour_factor:
          type: number
          format: double
          maximum: 1000000000
          description: Road distance over straight-line distance; 1.3 is usual. It
            is not used while there is a travel matrix or a router.
        quantity_step:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Round drops to
          description: 'A drop is a multiple of this, or fills its compartment. 0
            allows any quantity. If empty: 100 litres, 25 gallons, or 0.1 cubic metres
            or tonnes.'
        time_model:
          enum:
          - daily
          - continuous
          type: string
          title: Follow stocks
          description: In a network that has a start date, and is planned as entered.
    PatchedNightlySettingsRequest:
      type: object
      properties:
        enabled:
          type: boolean
          title: Replan every night
        time:
          type: string
          minLength: 1
          description: As HH:MM, in the operator's time zone. Choose a time after
            the day's last readings and before the first shift.
          maxLength: 5
        recipients:
          type: array
          items:
            type: string
            format: email
            minLength: 1
        keep_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 1
          title: Keep for (days)
          description: Older runs, alerts and plans that were never approved are deleted.
            Leave it empty to keep everything.
        extra_times:
          type: array
          items:
            type: string
            minLength: 1
          description: Further replans of each day, as HH:MM. All times are at least
            an hour apart.
        retry_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Try again for (minutes)
          description: How long a replan is tried again after a failure that may pass,
            such as a router that is down. The alert waits for the last attempt. With
            0 there is only one.
        thin_after_days:
          type:
          - integer
          - 'null'
          maximum: 3650
          minimum: 60
          title: Thin readings after (days)
          description: Of older readings, only the few a day that forecasts and reports
            need are kept. The others are deleted for good. Leave it empty to keep
            them all.
    PatchedOrderRequest:
      type: object
      properties:
        code:
          type: string
          description: If empty, it gets the next number.
          maxLength: 64
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
          description: Not needed if the station has only one.
        quantity:
          type: number
          format: double
          maximum: 1000000000
        min_quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          title: Least quantity
          description: What will do, if the whole quantity does not suit a truck.
            If empty, all of it.
        earliest:
          type:
          - string
          - 'null'
          format: date-time
          title: Not before
          description: If empty, at once.
        latest:
          type:
          - string
          - 'null'
          format: date-time
          title: Due by
          description: If empty, within the days that one plan covers.
        note:
          type: string
          maxLength: 200
        cancelled:
          type: boolean
          description: No more of it is to be delivered.
    PatchedOutageRequest:
      type: object
      properties:
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          description: Its number, for a type whose vehicles have no names.
        vehicle_code:
          type: string
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty until further notice.
        reason:
          type: string
          maxLength: 200
    PatchedPlanningSettingsRequest:
      type: object
      properties:
        days:
          type: integer
          maximum: 92
          minimum: 1
          title: Horizon (days)
        holding_cost:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Of one unit in a station's tank for one day. The costs of driving
            belong to each vehicle type.
        notice_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Notice (minutes)
          description: The time to read and approve a plan. No new trip is loaded
            sooner, and trips of the plan in force that are due meanwhile are kept.
        approve_automatically:
          type: boolean
          description: Put each new plan in force, unless events have overtaken it.
        options:
          $ref: '#/components/schemas/OptionsDocumentRequest'
        change_percent:
          type: integer
          maximum: 1000
          minimum: 0
          title: Price of a change (%)
          description: A replan gives up a trip of the plan in force only if it must,
            or if that saves this share of an average trip's cost. Other quantities
            or times must save half of it.
        firm_hours:
          type: integer
          maximum: 2208
          minimum: 1
          title: Hours at full price
          description: For later trips the price falls to nothing, over as many hours
            again.
    PatchedPriceRequest:
      type: object
      properties:
        depot:
          type: string
          minLength: 1
        product:
          type: string
          minLength: 1
        date:
          type: string
          format: date
          title: From
          description: Until the next price.
        price:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For one unit. Only the differences between prices matter.
    PatchedProductRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        kg_per_unit:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Its density, which counts against a truck's payload.
        not_with:
          type: array
          items:
            type: string
            minLength: 1
            title: Never on a trip with
          title: Never on a trip with
          description: It holds both ways, so enter it for either product.
    PatchedRoadSettingsRequest:
      type: object
      properties:
        router_url:
          type: string
          title: OSRM URL
          description: Such as http://localhost:5000. Leave it empty for straight
            lines. While there is a travel matrix, the router only draws the map's
            roads.
          maxLength: 500
        time_factor:
          type: number
          format: double
          maximum: 5
          minimum: 0.5
          description: A truck's driving time over the router's. OSRM's usual profile
            is a car's, and a tanker is slower. With a profile for trucks, use 1.
        snap_metres:
          type: integer
          maximum: 10000
          minimum: 10
          title: Metres to a road
          description: A place that lies further than this from any road is reported
            as misplaced.
        tile_url:
          type: string
          description: The map's background, such as https://tiles.example.com/{z}/{x}/{y}.png.
            Browsers fetch it directly. Leave it empty for none.
          maxLength: 500
        tile_attribution:
          type: string
          description: The credit that the tiles' provider asks for, as plain text.
          maxLength: 200
    PatchedStationRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
        service_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes for a stop
        vehicle_types:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if all are allowed.
        depots:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if all may supply it.
        trailer_access:
          type: boolean
        max_visits_per_day:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most visits a day
        visits_by_day:
          type: object
          additionalProperties:
            type: integer
            minimum: 0
          title: Other limits on some days
          description: 'Such as: fri 2, sat 0.'
        min_drop:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Smallest delivery
          description: For all its tanks together.
        priority:
          type: number
          format: double
          maximum: 1000000000
          description: When fuel or trucks are short, a station with 2 counts double.
        hourly_sales:
          type:
          - array
          - 'null'
          items:
            type: number
            minimum: 0
          minItems: 24
          maxItems: 24
          description: 24 weights, from midnight, that spread a day's sales. Hours
            that are learnt from readings take their place.
        holiday_region:
          type: string
          description: Whose public holidays change its sales, such as DE-BY or FR.
            If empty, as in the forecast settings.
          maxLength: 40
        address:
          type: string
          maxLength: 200
        contact:
          type: string
          description: Whom a driver asks for.
          maxLength: 200
        phone:
          type: string
          maxLength: 40
        site_notes:
          type: string
          description: 'For drivers, such as: north gate, key at the till.'
          maxLength: 500
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
    PatchedSupplyLimitRequest:
      type: object
      properties:
        depot:
          type: string
          minLength: 1
        product:
          type: string
          minLength: 1
        kind:
          enum:
          - out
          - daily
          - allocation
          type: string
          description: A daily limit holds for each day, and an allocation for the
            whole period. What dispatched trips have loaded counts against both.
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty for until further notice.
        quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          description: Empty if the depot is out.
    PatchedTankRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        code:
          type: string
          minLength: 1
          maxLength: 64
        product:
          type: string
          minLength: 1
        capacity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: The safe fill level.
        stock:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: At the start of the network's start date. In a live network,
            a new figure holds from now until the next reading.
        demand:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          description: 'Sales a day: one number, or seven from Monday to Sunday. In
            a live network, the forecast takes over as history grows.'
        call_in:
          type: boolean
          description: It gets only what is ordered, and needs no capacity, stock
            or demand.
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
        ullage_margin:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Room that every drop must leave free.
        holding_cost:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: -1000000000
          description: Of one unit for one day. If empty, as in the planning settings.
        probes:
          type: array
          items:
            type: integer
            minimum: 1
            maximum: 99
          description: Its number on the station's gauge. For manifolded tanks, all
            their numbers.
        safety_stock:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'What must be left at the end of a day: one number, or seven.
            If empty, the next day''s demand.'
        safety_rule:
          enum:
          - fixed
          - service_level
          - ''
          type: string
          description: In a live network. If empty, as in the forecast settings.
        stock_unknown:
          type: boolean
          description: The tank is not planned until it has a stock or a reading.
            Until then, its stock shows as 0.
        demand_unknown:
          type: boolean
          description: The tank is not planned until it has a demand, daily sales
            or a day of readings. Its demand shows as 0.
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/TankDayRequest'
    PatchedVehicleRequest:
      type: object
      properties:
        vehicle_type:
          type: string
          minLength: 1
        code:
          type: string
          minLength: 1
          maxLength: 64
        unavailable:
          type: array
          items:
            type: string
          description: 'Days off the road, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
    PatchedVehicleTypeRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        depot:
          type: string
          minLength: 1
        count:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'How many can work: one number, or seven from Monday to Sunday.
            Leave it empty if you name the vehicles.'
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/FleetDayRequest'
        unlimited:
          type: boolean
          description: As many can be had as a plan needs, as with hired trucks.
        compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        trailer_compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        min_fill:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minimum fill
          description: The least share of a used compartment, from 0 to 1.
        max_payload_kg:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Payload (kg)
          description: Empty for no limit.
        max_stops:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          title: Most stops on a trip
          description: Empty for no limit.
        max_trips:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most trips in a shift
        shift_start:
          type: string
          minLength: 1
          description: As HH:MM.
          maxLength: 5
        shift_end:
          type: string
          minLength: 1
          description: A night shift runs from 22:00 to 30:00.
          maxLength: 5
        speed_kmh:
          type: number
          format: double
          maximum: 1000000
          minimum: 0.001
          title: Speed (km/h)
        cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
        trailer_cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Extra, when it tows the trailer.
        cost_per_shift:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For each vehicle and shift worked.
        fleet_cost_per_day:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: On every day, for each vehicle that the busiest shift needs.
        loads_at:
          type: array
          items:
            type: string
            minLength: 1
          description: All the depots at which it may load. Tick none if it loads
            only at its own.
        extra_shifts:
          type: array
          items:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Further shifts
          description: 'If other drivers take the trucks over, such as: 14:00-22:00,
            22:00-30:00.'
        driver_rules:
          enum:
          - eu
          - us
          - ''
          type: string
          title: Drivers' hours
          description: A preset for breaks and driving time. A figure of your own
            overrides it.
        break_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of a break
        break_after_driving:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of driving before a break
        break_after_work:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of work before a break
        max_driving_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Most minutes of driving in a shift
        unload_per_minute:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1.0e-06
          title: Quantity unloaded in a minute
          description: Its time is added to the station's minutes for a stop.
        metered:
          type: boolean
          description: With a meter, one compartment can serve several tanks and stops.
        compartment_products:
          type:
          - array
          - 'null'
          items:
            type:
            - array
            - 'null'
            items:
              type: string
              minLength: 1
          description: 'For each compartment, the trailer''s too: its products, or
            null for all.'
    Pause:
      type: object
      properties:
        start:
          type: string
        end:
          type: string
        place:
          type:
          - string
          - 'null'
          description: Null on the road.
      required:
      - end
      - place
      - start
    PauseDocument:
      additionalProperties: false
      description: A driver's break, or a wait. `place` is a depot or station; None
        is on the road.
      properties:
        start:
          type: string
        end:
          type: string
        place:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
      required:
      - start
      - end
      type: object
    Plan:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        url:
          type: string
          format: uri
          readOnly: true
        run:
          type: integer
        created_at:
          type: string
          format: date-time
        name:
          type: string
          description: The scenario's name.
          maxLength: 200
        unit:
          type: string
          maxLength: 3
        start_date:
          type: string
          format: date
        days:
          type: integer
          minimum: 0
        method:
          type: string
          maxLength: 16
        status:
          enum:
          - optimal
          - feasible
          - shortfall
          type: string
        costs:
          $ref: '#/components/schemas/Costs'
        lower_bound:
          type:
          - number
          - 'null'
          format: double
          description: No plan without shortfall costs less than this.
        gap:
          type:
          - number
          - 'null'
          format: double
          description: The share of the cost that could at most still be saved.
        stages:
          type: array
          items:
            $ref: '#/components/schemas/Stage'
          description: The costs after each step.
        state:
          enum:
          - proposed
          - approved
          - superseded
          - rejected
          - study
          type: string
        replaces:
          type:
          - integer
          - 'null'
          description: The plan in force whose place it took, or would take.
        approved_at:
          type:
          - string
          - 'null'
          format: date-time
        approved_by:
          type:
          - string
          - 'null'
        rejected_at:
          type:
          - string
          - 'null'
          format: date-time
        rejected_by:
          type:
          - string
          - 'null'
        refusal:
          type: string
          description: Why it was not approved automatically.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - approved_at
      - approved_by
      - costs
      - created_at
      - days
      - gap
      - id
      - lower_bound
      - method
      - name
      - refusal
      - rejected_at
      - rejected_by
      - replaces
      - run
      - stages
      - start_date
      - state
      - status
      - unit
      - updated_at
      - url
    PlanChanges:
      type: object
      properties:
        replaces:
          type:
          - integer
          - 'null'
          description: The plan compared with.
        trips_kept:
          type: integer
        trips_added:
          type: integer
        trips_removed:
          type: integer
        stops:
          type: array
          items:
            $ref: '#/components/schemas/StopChange'
          description: Those that differ, the earliest first.
        steadiness:
          oneOf:
          - $ref: '#/components/schemas/Steadiness'
          - type: 'null'
          description: Before any edit. Null if changes had no price.
      required:
      - replaces
      - steadiness
      - stops
      - trips_added
      - trips_kept
      - trips_removed
    PlanCheck:
      type: object
      properties:
        in_force:
          type: boolean
          description: If not, only `stale_levels` is filled.
        checked_at:
          type:
          - string
          - 'null'
          format: date-time
          description: Null if not checked yet.
        is_current:
          type: boolean
          description: If not, the lists may be incomplete until a worker has checked
            it again.
        tanks_behind:
          type: integer
          description: Tanks whose outlooks are missing, or lack their newest readings.
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
        overdue_trips:
          type: array
          items:
            type: integer
        late_trips:
          type: array
          items:
            $ref: '#/components/schemas/LateTrip'
          description: With their expected times.
        run_outs:
          type: array
          items:
            $ref: '#/components/schemas/ExpectedRunOut'
          description: In two days, before any drop.
        stale_levels:
          type: array
          items:
            $ref: '#/components/schemas/StaleLevel'
          description: When the plan was made.
        unchecked:
          type: array
          items:
            type: string
      required:
      - checked_at
      - findings
      - in_force
      - is_current
      - late_trips
      - overdue_trips
      - run_outs
      - stale_levels
      - tanks_behind
      - unchecked
    PlanDocument:
      additionalProperties: false
      properties:
        format:
          const: fuelirp.plan/1
          type: string
        scenario:
          anyOf:
          - type: string
          - type: 'null'
        unit:
          anyOf:
          - enum:
            - t
            - L
            - m3
            - gal
            type: string
          - type: 'null'
        start_date:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        method:
          type: string
        status:
          enum:
          - optimal
          - feasible
          - shortfall
          type: string
        costs:
          $ref: '#/components/schemas/CostsDocument'
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
        gap:
          anyOf:
          - type: number
          - type: 'null'
        trips:
          items:
            $ref: '#/components/schemas/TripDocument'
          type: array
        shortfalls:
          items:
            $ref: '#/components/schemas/ShortfallDocument'
          type: array
        late_tanks:
          anyOf:
          - items:
              $ref: '#/components/schemas/LateTankDocument'
            type: array
          - type: 'null'
        unfilled_orders:
          anyOf:
          - items:
              $ref: '#/components/schemas/UnfilledOrderDocument'
            type: array
          - type: 'null'
        late_orders:
          anyOf:
          - items:
              $ref: '#/components/schemas/LateOrderDocument'
            type: array
          - type: 'null'
        changes:
          anyOf:
          - $ref: '#/components/schemas/TripChangesDocument'
          - type: 'null'
        kpis:
          anyOf:
          - $ref: '#/components/schemas/KpisDocument'
          - type: 'null'
        statistics:
          anyOf:
          - $ref: '#/components/schemas/StatisticsDocument'
          - type: 'null'
      required:
      - format
      - method
      - status
      - costs
      - trips
      - shortfalls
      type: object
    PlanEdit:
      type: object
      properties:
        plan:
          type: integer
        created_at:
          type: string
          format: date-time
        created_by:
          type:
          - string
          - 'null'
        description:
          type: string
        cost_change:
          type: number
          format: double
        shortfall_change:
          type: number
          format: double
        id:
          type:
          - integer
          - 'null'
          description: Null if nothing was saved.
        undoes:
          type:
          - integer
          - 'null'
      required:
      - cost_change
      - created_at
      - created_by
      - description
      - id
      - plan
      - shortfall_change
      - undoes
    PlanInForceDocument:
      additionalProperties: false
      description: |-
        The trips that drivers and depots have been told of, and the price of changing one.

        The price is whole for a trip that loads within `firm_hours` of the start, and then falls to
        nothing over as many hours again.
      properties:
        trips:
          items:
            $ref: '#/components/schemas/TripDocument'
          type: array
        change_price:
          maximum: 1000000000.0
          minimum: 0
          type: number
        firm_hours:
          exclusiveMinimum: 0
          maximum: 1000000000.0
          type: number
          description: If left out, `36`.
      required:
      - trips
      - change_price
      type: object
    PlanWarning:
      type: object
      properties:
        kind:
          enum:
          - runs_dry
          - may_not_fit
          - trip_trimmed
          - trip_released
          - trip_counted
          - trip_overdue
          - stop_removed
          - tank_waiting
          type: string
        message:
          type: string
        station:
          type: string
          maxLength: 64
        tank:
          type: string
          maxLength: 64
        runs_out_at:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - kind
      - message
      - runs_out_at
      - station
      - tank
    PlanningSettings:
      type: object
      properties:
        days:
          type: integer
          maximum: 92
          minimum: 1
          title: Horizon (days)
        holding_cost:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Of one unit in a station's tank for one day. The costs of driving
            belong to each vehicle type.
        notice_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Notice (minutes)
          description: The time to read and approve a plan. No new trip is loaded
            sooner, and trips of the plan in force that are due meanwhile are kept.
        approve_automatically:
          type: boolean
          description: Put each new plan in force, unless events have overtaken it.
        options:
          $ref: '#/components/schemas/OptionsDocument'
        change_percent:
          type: integer
          maximum: 1000
          minimum: 0
          title: Price of a change (%)
          description: A replan gives up a trip of the plan in force only if it must,
            or if that saves this share of an average trip's cost. Other quantities
            or times must save half of it.
        firm_hours:
          type: integer
          maximum: 2208
          minimum: 1
          title: Hours at full price
          description: For later trips the price falls to nothing, over as many hours
            again.
        updated_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null while the defaults have never been saved.
      required:
      - approve_automatically
      - change_percent
      - days
      - firm_hours
      - holding_cost
      - notice_minutes
      - options
      - updated_at
    PlanningSettingsRequest:
      type: object
      properties:
        days:
          type: integer
          maximum: 92
          minimum: 1
          title: Horizon (days)
        holding_cost:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Of one unit in a station's tank for one day. The costs of driving
            belong to each vehicle type.
        notice_minutes:
          type: integer
          maximum: 720
          minimum: 0
          title: Notice (minutes)
          description: The time to read and approve a plan. No new trip is loaded
            sooner, and trips of the plan in force that are due meanwhile are kept.
        approve_automatically:
          type: boolean
          description: Put each new plan in force, unless events have overtaken it.
        options:
          $ref: '#/components/schemas/OptionsDocumentRequest'
        change_percent:
          type: integer
          maximum: 1000
          minimum: 0
          title: Price of a change (%)
          description: A replan gives up a trip of the plan in force only if it must,
            or if that saves this share of an average trip's cost. Other quantities
            or times must save half of it.
        firm_hours:
          type: integer
          maximum: 2208
          minimum: 1
          title: Hours at full price
          description: For later trips the price falls to nothing, over as many hours
            again.
    Price:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        depot:
          type: string
        product:
          type: string
        date:
          type: string
          format: date
          title: From
          description: Until the next price.
        price:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For one unit. Only the differences between prices matter.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - date
      - depot
      - id
      - price
      - product
      - updated_at
    PriceOrTally:
      oneOf:
      - $ref: '#/components/schemas/Price'
      - $ref: '#/components/schemas/Tally'
    PriceRequest:
      type: object
      properties:
        depot:
          type: string
          minLength: 1
        product:
          type: string
          minLength: 1
        date:
          type: string
          format: date
          title: From
          description: Until the next price.
        price:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For one unit. Only the differences between prices matter.
      required:
      - date
      - depot
      - price
      - product
    Probe:
      type: object
      description: A probe's figures, in the network's unit. They are null if it gives
        no valid level.
      properties:
        number:
          type: integer
        volume:
          type:
          - number
          - 'null'
          format: double
        ullage:
          type:
          - number
          - 'null'
          format: double
      required:
      - number
      - ullage
      - volume
    ProbeRequest:
      type: object
      description: A probe's figures, in the network's unit. They are null if it gives
        no valid level.
      properties:
        number:
          type: integer
        volume:
          type:
          - number
          - 'null'
          format: double
        ullage:
          type:
          - number
          - 'null'
          format: double
      required:
      - number
      - ullage
      - volume
    Product:
      type: object
      properties:
        code:
          type: string
          maxLength: 64
        kg_per_unit:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Its density, which counts against a truck's payload.
        not_with:
          type: array
          items:
            type: string
            title: Never on a trip with
          title: Never on a trip with
          description: It holds both ways, so enter it for either product.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - code
      - kg_per_unit
      - not_with
      - updated_at
    ProductDocument:
      additionalProperties: false
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        kg_per_unit:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        not_with:
          items:
            maxLength: 64
            minLength: 1
            type: string
          type: array
      required:
      - code
      type: object
    ProductKpisDocument:
      additionalProperties: false
      properties:
        product:
          type: string
        delivered:
          type: number
        mean_stock_before:
          anyOf:
          - type: number
          - type: 'null'
        mean_stock_after:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - product
      - delivered
      type: object
    ProductOrTally:
      oneOf:
      - $ref: '#/components/schemas/Product'
      - $ref: '#/components/schemas/Tally'
    ProductRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        kg_per_unit:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Its density, which counts against a truck's payload.
        not_with:
          type: array
          items:
            type: string
            minLength: 1
            title: Never on a trip with
          title: Never on a trip with
          description: It holds both ways, so enter it for either product.
      required:
      - code
    Progress:
      type: object
      properties:
        stage:
          type: string
        seconds:
          type: number
          format: double
        cost:
          type:
          - number
          - 'null'
          format: double
        lower_bound:
          type:
          - number
          - 'null'
          format: double
        shortfall:
          type:
          - number
          - 'null'
          format: double
      required:
      - cost
      - lower_bound
      - shortfall
      - stage
    Reading:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        station:
          type: string
        tank:
          type: string
        taken_at:
          type: string
          format: date-time
        level:
          type: number
          format: double
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - id
      - level
      - station
      - taken_at
      - tank
      - updated_at
    ReadingRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        tank:
          type: string
          minLength: 1
        taken_at:
          type: string
          format: date-time
        level:
          type: number
          format: double
      required:
      - level
      - station
      - taken_at
      - tank
    ReassignRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          description: The trip's own, if left out.
        vehicle_type:
          type: string
          minLength: 1
        vehicle:
          type: integer
          maximum: 1000000
          minimum: 1
        vehicle_code:
          type: string
          minLength: 1
        shift:
          type: integer
          description: From 1. The best, if left out.
        depot:
          type: string
          minLength: 1
          description: To load at. The best, if left out.
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
      required:
      - vehicle_type
    RemoveStopRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
      required:
      - station
    RemovedStop:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        station:
          type: string
          maxLength: 64
        date:
          type: string
          format: date
        plan:
          type:
          - integer
          - 'null'
      required:
      - date
      - id
      - plan
      - station
    ReportStopRequest:
      type: object
      properties:
        drops:
          type: array
          items:
            $ref: '#/components/schemas/UnloadedRequest'
          description: Those not as planned.
        station:
          type: string
          minLength: 1
        at:
          type: string
          format: date-time
          description: When unloading ended. Now, if left out.
      required:
      - station
    Retain:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        trip:
          type: integer
        vehicle_type:
          type: string
        vehicle_name:
          type: string
        since:
          type: string
          format: date-time
        compartment:
          type: integer
          minimum: 0
        product:
          type: string
          maxLength: 64
        retained:
          type: number
          format: double
          description: Still on board when the trip ended.
        on_board:
          type: number
          format: double
          description: What is not yet accounted for.
        dispositions:
          type: array
          items:
            $ref: '#/components/schemas/Disposition'
        updated_at:
          type: string
          format: date-time
      required:
      - compartment
      - dispositions
      - id
      - on_board
      - product
      - retained
      - since
      - trip
      - updated_at
      - vehicle_name
      - vehicle_type
    RoadFetchRequest:
      type: object
      properties:
        refresh:
          type: boolean
          description: Also what was fetched before. If left out, `false`.
    RoadSettings:
      type: object
      properties:
        router_url:
          type: string
          title: OSRM URL
          description: Such as http://localhost:5000. Leave it empty for straight
            lines. While there is a travel matrix, the router only draws the map's
            roads.
          maxLength: 500
        time_factor:
          type: number
          format: double
          maximum: 5
          minimum: 0.5
          description: A truck's driving time over the router's. OSRM's usual profile
            is a car's, and a tanker is slower. With a profile for trucks, use 1.
        snap_metres:
          type: integer
          maximum: 10000
          minimum: 10
          title: Metres to a road
          description: A place that lies further than this from any road is reported
            as misplaced.
        tile_url:
          type: string
          description: The map's background, such as https://tiles.example.com/{z}/{x}/{y}.png.
            Browsers fetch it directly. Leave it empty for none.
          maxLength: 500
        tile_attribution:
          type: string
          description: The credit that the tiles' provider asks for, as plain text.
          maxLength: 200
        updated_at:
          type:
          - string
          - 'null'
          format: date-time
          readOnly: true
          description: Null while the defaults have never been saved.
      required:
      - router_url
      - snap_metres
      - tile_attribution
      - tile_url
      - time_factor
      - updated_at
    RoadSettingsRequest:
      type: object
      properties:
        router_url:
          type: string
          title: OSRM URL
          description: Such as http://localhost:5000. Leave it empty for straight
            lines. While there is a travel matrix, the router only draws the map's
            roads.
          maxLength: 500
        time_factor:
          type: number
          format: double
          maximum: 5
          minimum: 0.5
          description: A truck's driving time over the router's. OSRM's usual profile
            is a car's, and a tanker is slower. With a profile for trucks, use 1.
        snap_metres:
          type: integer
          maximum: 10000
          minimum: 10
          title: Metres to a road
          description: A place that lies further than this from any road is reported
            as misplaced.
        tile_url:
          type: string
          description: The map's background, such as https://tiles.example.com/{z}/{x}/{y}.png.
            Browsers fetch it directly. Leave it empty for none.
          maxLength: 500
        tile_attribution:
          type: string
          description: The credit that the tiles' provider asks for, as plain text.
          maxLength: 200
    RoadStatus:
      type: object
      properties:
        source:
          enum:
          - matrix
          - router
          - straight_lines
          type: string
        percent_fetched:
          type:
          - integer
          - 'null'
          description: Only for a router.
        is_fetching:
          type: boolean
          description: The worker has been asked for the rest.
        problems:
          type: array
          items:
            type: string
      required:
      - is_fetching
      - percent_fetched
      - problems
      - source
    Route:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        plan:
          type: integer
        day:
          type: integer
          minimum: 0
        date:
          type: string
          format: date
        depot:
          type: string
          maxLength: 64
        vehicle_type:
          type: string
          maxLength: 64
        vehicle:
          type: integer
          minimum: 0
          description: Its number within its type, from 1.
        vehicle_code:
          type: string
          maxLength: 64
        shift:
          type: integer
          minimum: 0
          description: Its number among its vehicle type's shifts, from 1. If left
            out, `1`.
        trips:
          type: array
          items:
            $ref: '#/components/schemas/Trip'
        updated_at:
          type: string
          format: date-time
          description: That of the trip which changed last.
      required:
      - date
      - day
      - depot
      - id
      - plan
      - shift
      - trips
      - updated_at
      - vehicle
      - vehicle_code
      - vehicle_type
    Run:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        url:
          type: string
          format: uri
          readOnly: true
        kind:
          enum:
          - plan
          - fleet_sizing
          type: string
        status:
          enum:
          - queued
          - running
          - finished
          - failed
          - errored
          - cancelled
          type: string
        name:
          type: string
          description: The scenario's name.
          maxLength: 200
        vehicle_type:
          type: string
          description: 'For fleet sizing: the type whose number is varied.'
          maxLength: 64
        options:
          $ref: '#/components/schemas/OptionsDocument'
        created_by:
          type:
          - string
          - 'null'
        created_at:
          type: string
          format: date-time
          title: Queued at
        started_at:
          type:
          - string
          - 'null'
          format: date-time
        ended_at:
          type:
          - string
          - 'null'
          format: date-time
        seconds:
          type:
          - number
          - 'null'
          format: double
          description: How long it has run.
          readOnly: true
        stop_requested:
          type: boolean
          description: It was told to stop early and keep its best result.
        progress:
          oneOf:
          - $ref: '#/components/schemas/Progress'
          - type: 'null'
        reason:
          type: string
          description: Why it ended without a result.
        plan:
          type:
          - integer
          - 'null'
        study:
          type: boolean
          readOnly: true
          description: Of a posted scenario or a what-if.
        updated_at:
          type: string
          format: date-time
      required:
      - created_at
      - created_by
      - ended_at
      - id
      - kind
      - name
      - options
      - plan
      - progress
      - reason
      - seconds
      - started_at
      - status
      - stop_requested
      - study
      - updated_at
      - url
      - vehicle_type
    RunOut:
      type: object
      properties:
        date:
          type: string
          format: date
        station:
          type: string
        station_name:
          type: string
        tank:
          type: string
        product:
          type: string
        reason:
          type: string
      required:
      - date
      - product
      - reason
      - station
      - station_name
      - tank
    ScenarioDocument:
      additionalProperties: false
      properties:
        format:
          const: fuelirp.scenario/1
          type: string
        name:
          maxLength: 200
          type: string
        unit:
          enum:
          - t
          - L
          - m3
          - gal
          type: string
        start_date:
          format: date
          type: string
        start_time:
          type: string
          description: If left out, `"00:00"`.
        days:
          maximum: 92
          minimum: 1
          type: integer
        holding_cost:
          maximum: 1000000000.0
          minimum: 0
          type: number
        products:
          items:
            $ref: '#/components/schemas/ProductDocument'
          minItems: 1
          type: array
        depots:
          items:
            $ref: '#/components/schemas/DepotDocument'
          minItems: 1
          type: array
        vehicle_types:
          items:
            $ref: '#/components/schemas/VehicleTypeDocument'
          type: array
        stations:
          items:
            $ref: '#/components/schemas/StationDocument'
          maxItems: 5000
          type: array
        travel:
          $ref: '#/components/schemas/TravelDocument'
        fixed_trips:
          items:
            $ref: '#/components/schemas/TripDocument'
          type: array
        top_up_until:
          anyOf:
          - type: string
          - type: 'null'
        time_model:
          enum:
          - daily
          - continuous
          type: string
          description: If left out, `"daily"`.
        orders:
          items:
            $ref: '#/components/schemas/OrderDocument'
          type: array
        in_transit:
          items:
            $ref: '#/components/schemas/InTransitDocument'
          type: array
        quantity_step:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        plan_in_force:
          anyOf:
          - $ref: '#/components/schemas/PlanInForceDocument'
          - type: 'null'
      required:
      - format
      - name
      - unit
      - start_date
      - days
      - holding_cost
      - products
      - depots
      - vehicle_types
      - stations
      type: object
    ScenarioDocumentRequest:
      additionalProperties: false
      properties:
        format:
          const: fuelirp.scenario/1
          type: string
        name:
          maxLength: 200
          type: string
        unit:
          enum:
          - t
          - L
          - m3
          - gal
          type: string
        start_date:
          format: date
          type: string
        start_time:
          type: string
          description: If left out, `"00:00"`.
        days:
          maximum: 92
          minimum: 1
          type: integer
        holding_cost:
          maximum: 1000000000.0
          minimum: 0
          type: number
        products:
          items:
            $ref: '#/components/schemas/ProductDocument'
          minItems: 1
          type: array
        depots:
          items:
            $ref: '#/components/schemas/DepotDocument'
          minItems: 1
          type: array
        vehicle_types:
          items:
            $ref: '#/components/schemas/VehicleTypeDocument'
          type: array
        stations:
          items:
            $ref: '#/components/schemas/StationDocument'
          maxItems: 5000
          type: array
        travel:
          $ref: '#/components/schemas/TravelDocument'
        fixed_trips:
          items:
            $ref: '#/components/schemas/TripDocument'
          type: array
        top_up_until:
          anyOf:
          - type: string
          - type: 'null'
        time_model:
          enum:
          - daily
          - continuous
          type: string
          description: If left out, `"daily"`.
        orders:
          items:
            $ref: '#/components/schemas/OrderDocument'
          type: array
        in_transit:
          items:
            $ref: '#/components/schemas/InTransitDocument'
          type: array
        quantity_step:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        plan_in_force:
          anyOf:
          - $ref: '#/components/schemas/PlanInForceDocument'
          - type: 'null'
      required:
      - format
      - name
      - unit
      - start_date
      - days
      - holding_cost
      - products
      - depots
      - vehicle_types
      - stations
      type: object
    SetQuantitiesRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        drops:
          type: array
          items:
            $ref: '#/components/schemas/AskedDropRequest'
          maxItems: 100
          minItems: 1
      required:
      - drops
      - station
    SetTimeRequest:
      type: object
      properties:
        dry_run:
          type: boolean
          description: Check and cost it; save nothing. If left out, `false`.
        loading:
          type:
          - string
          - 'null'
          minLength: 1
          description: When loading begins, as HH:MM. Null is as early as it can.
          pattern: ^([0-3][0-9]|4[0-7]):[0-5][0-9]$
      required:
      - loading
    Shortfall:
      type: object
      properties:
        day:
          type: integer
          minimum: 0
        date:
          type: string
          format: date
        station:
          type: string
          maxLength: 64
        station_name:
          type: string
          maxLength: 200
        tank:
          type: string
          maxLength: 64
        product:
          type: string
          maxLength: 64
        quantity:
          type: number
          format: double
          description: How far below its safety stock the tank ends.
        unmet:
          type: number
          format: double
          description: The sales that are lost because it is dry.
        cause:
          enum:
          - no_allowed_vehicle
          - no_depot_with_product
          - no_compartment_fits
          - tank_too_small
          - out_of_reach
          - closed
          - visit_limit
          - trucks_busy
          - out_of_time
          - no_allowed_depot
          - product_not_allowed
          - depot_closed
          - depot_out
          - allocation_used
          - driving_hours
          - min_drop
          - no_room
          - too_soon
          - after_horizon
          - ''
          type: string
        reason:
          type: string
      required:
      - cause
      - date
      - day
      - product
      - quantity
      - reason
      - station
      - station_name
      - tank
      - unmet
    ShortfallDocument:
      additionalProperties: false
      description: A day on which a tank falls below its safety stock.
      properties:
        station:
          type: string
        tank:
          type: string
        day:
          type: integer
        quantity:
          type: number
        unmet:
          type: number
        cause:
          anyOf:
          - $ref: '#/components/schemas/CauseDocument'
          - type: 'null'
        reason:
          type: string
      required:
      - station
      - tank
      - day
      - quantity
      - unmet
      - reason
      type: object
    Site:
      type: object
      properties:
        address:
          type: string
        contact:
          type: string
        phone:
          type: string
        site_notes:
          type: string
        lat:
          type:
          - number
          - 'null'
          format: double
        lon:
          type:
          - number
          - 'null'
          format: double
      required:
      - address
      - contact
      - lat
      - lon
      - phone
      - site_notes
    Stage:
      type: object
      properties:
        name:
          type: string
        costs:
          type: object
          additionalProperties:
            type: number
            format: double
        seconds:
          type: number
          format: double
      required:
      - costs
      - name
      - seconds
    StageDocument:
      additionalProperties: false
      description: What the plan cost after one step of its method.
      properties:
        name:
          type: string
        costs:
          $ref: '#/components/schemas/CostsDocument'
        seconds:
          type: number
      required:
      - name
      - costs
      - seconds
      type: object
    StaleLevel:
      type: object
      properties:
        station:
          type: string
        tank:
          type: string
        known_at:
          type: string
          format: date-time
      required:
      - known_at
      - station
      - tank
    Station:
      type: object
      properties:
        code:
          type: string
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
        service_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes for a stop
        vehicle_types:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Null if all are allowed.
        depots:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Null if all may supply it.
        trailer_access:
          type: boolean
        max_visits_per_day:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most visits a day
        visits_by_day:
          type: object
          additionalProperties:
            type: integer
            minimum: 0
          title: Other limits on some days
          description: 'Such as: fri 2, sat 0.'
        min_drop:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Smallest delivery
          description: For all its tanks together.
        priority:
          type: number
          format: double
          maximum: 1000000000
          description: When fuel or trucks are short, a station with 2 counts double.
        hourly_sales:
          type:
          - array
          - 'null'
          items:
            type: number
            minimum: 0
          minItems: 24
          maxItems: 24
          description: 24 weights, from midnight, that spread a day's sales. Hours
            that are learnt from readings take their place.
        holiday_region:
          type: string
          description: Whose public holidays change its sales, such as DE-BY or FR.
            If empty, as in the forecast settings.
          maxLength: 40
        address:
          type: string
          maxLength: 200
        contact:
          type: string
          description: Whom a driver asks for.
          maxLength: 200
        phone:
          type: string
          maxLength: 40
        site_notes:
          type: string
          description: 'For drivers, such as: north gate, key at the till.'
          maxLength: 500
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
        tanks:
          type: array
          items:
            type: string
          readOnly: true
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - address
      - closed_on
      - code
      - contact
      - depots
      - holiday_region
      - hourly_sales
      - in_use
      - lat
      - lon
      - max_visits_per_day
      - min_drop
      - name
      - phone
      - priority
      - service_minutes
      - site_notes
      - tanks
      - trailer_access
      - updated_at
      - vehicle_types
      - visits_by_day
      - window_end
      - window_start
      - windows_by_day
      - x
      - y
    StationChoiceRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
      required:
      - station
    StationDocument:
      additionalProperties: false
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        name:
          anyOf:
          - maxLength: 200
            type: string
          - type: 'null'
        x:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        y:
          anyOf:
          - maximum: 1000000.0
            minimum: -1000000.0
            type: number
          - type: 'null'
        lat:
          anyOf:
          - maximum: 90
            minimum: -90
            type: number
          - type: 'null'
        lon:
          anyOf:
          - maximum: 180
            minimum: -180
            type: number
          - type: 'null'
        tanks:
          items:
            $ref: '#/components/schemas/TankDocument'
          type: array
        window:
          anyOf:
          - items:
              type: string
            maxItems: 2
            minItems: 2
            type: array
          - items:
              items:
                type: string
              maxItems: 2
              minItems: 2
              type: array
            type: array
          - type: 'null'
        closed_on:
          items:
            type: string
          type: array
        service_minutes:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        vehicle_types:
          anyOf:
          - items:
              maxLength: 64
              minLength: 1
              type: string
            type: array
          - type: 'null'
        trailer_access:
          type: boolean
          description: If left out, `true`.
        max_visits_per_day:
          anyOf:
          - maximum: 1000000
            minimum: 0
            type: integer
          - items:
              maximum: 1000000
              minimum: 0
              type: integer
            type: array
          description: If left out, `1`.
        hourly_sales:
          anyOf:
          - items:
              maximum: 1000000000.0
              minimum: 0
              type: number
            type: array
          - type: 'null'
        depots:
          anyOf:
          - items:
              maxLength: 64
              minLength: 1
              type: string
            type: array
          - type: 'null'
        min_drop:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        priority:
          exclusiveMinimum: 0
          maximum: 1000000000.0
          type: number
          description: If left out, `1`.
      required:
      - code
      - tanks
      type: object
    StationOrTally:
      oneOf:
      - $ref: '#/components/schemas/Station'
      - $ref: '#/components/schemas/Tally'
    StationRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        name:
          type: string
          maxLength: 200
        lat:
          type:
          - number
          - 'null'
          format: double
          maximum: 90
          minimum: -90
          title: Latitude
        lon:
          type:
          - number
          - 'null'
          format: double
          maximum: 180
          minimum: -180
          title: Longitude
        x:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: X (km)
        y:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000
          minimum: -1000000
          title: Y (km)
        window_start:
          type: string
          title: Open from
          description: As HH:MM. Leave both empty for any time.
          maxLength: 5
        window_end:
          type: string
          title: Open until
          description: The latest time at which a truck may start.
          maxLength: 5
        windows_by_day:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Other hours on some days
          description: 'Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.'
        closed_on:
          type: array
          items:
            type: string
          description: 'Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
        service_minutes:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minutes for a stop
        vehicle_types:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if all are allowed.
        depots:
          type:
          - array
          - 'null'
          items:
            type: string
            minLength: 1
          description: Null if all may supply it.
        trailer_access:
          type: boolean
        max_visits_per_day:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most visits a day
        visits_by_day:
          type: object
          additionalProperties:
            type: integer
            minimum: 0
          title: Other limits on some days
          description: 'Such as: fri 2, sat 0.'
        min_drop:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Smallest delivery
          description: For all its tanks together.
        priority:
          type: number
          format: double
          maximum: 1000000000
          description: When fuel or trucks are short, a station with 2 counts double.
        hourly_sales:
          type:
          - array
          - 'null'
          items:
            type: number
            minimum: 0
          minItems: 24
          maxItems: 24
          description: 24 weights, from midnight, that spread a day's sales. Hours
            that are learnt from readings take their place.
        holiday_region:
          type: string
          description: Whose public holidays change its sales, such as DE-BY or FR.
            If empty, as in the forecast settings.
          maxLength: 40
        address:
          type: string
          maxLength: 200
        contact:
          type: string
          description: Whom a driver asks for.
          maxLength: 200
        phone:
          type: string
          maxLength: 40
        site_notes:
          type: string
          description: 'For drivers, such as: north gate, key at the till.'
          maxLength: 500
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
      required:
      - code
    StationSupply:
      type: object
      properties:
        dates:
          type: array
          items:
            type: string
            format: date
        delivered:
          type: number
          format: double
        shortfall:
          type: number
          format: double
      required:
      - dates
      - delivered
      - shortfall
    StatisticsDocument:
      additionalProperties: false
      properties:
        seconds:
          type: number
        seed:
          type: integer
        iterations:
          anyOf:
          - type: integer
          - type: 'null'
        stages:
          items:
            $ref: '#/components/schemas/StageDocument'
          type: array
      required:
      - seconds
      - seed
      type: object
    Steadiness:
      type: object
      properties:
        planned:
          type: integer
          description: The trips whose change had a price.
        changed:
          type: integer
          description: In truck, stops, quantities or times.
        needed:
          type:
          - integer
          - 'null'
          description: The changes that the tanks, orders and rules called for.
        gain:
          type:
          - number
          - 'null'
          format: double
          description: What the other changes save.
      required:
      - changed
      - gain
      - needed
      - planned
    Stop:
      type: object
      properties:
        station:
          type: string
          maxLength: 64
        station_name:
          type: string
          maxLength: 200
        not_before:
          type: string
          description: If it unloads later than it could.
          maxLength: 5
        arrival:
          type: string
          maxLength: 5
        unloading:
          type: string
          maxLength: 5
        departure:
          type: string
          maxLength: 5
        drops:
          type: array
          items:
            $ref: '#/components/schemas/Drop'
      required:
      - arrival
      - departure
      - drops
      - not_before
      - station
      - station_name
      - unloading
    StopChange:
      type: object
      properties:
        kind:
          enum:
          - added
          - removed
          - moved
          - changed
          type: string
        station:
          type: string
        before:
          oneOf:
          - $ref: '#/components/schemas/StopSummary'
          - type: 'null'
        after:
          oneOf:
          - $ref: '#/components/schemas/StopSummary'
          - type: 'null'
      required:
      - after
      - before
      - kind
      - station
    StopDocument:
      additionalProperties: false
      description: A trip's stop at a station.
      properties:
        station:
          maxLength: 64
          minLength: 1
          type: string
        drops:
          items:
            $ref: '#/components/schemas/DropDocument'
          minItems: 1
          type: array
        not_before:
          anyOf:
          - type: string
          - type: 'null'
        arrival:
          anyOf:
          - type: string
          - type: 'null'
        unloading:
          anyOf:
          - type: string
          - type: 'null'
        departure:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - station
      - drops
      type: object
    StopSummary:
      type: object
      properties:
        trip:
          type: integer
        date:
          type: string
          format: date
        vehicle_type:
          type: string
        vehicle_name:
          type: string
        quantities:
          type: object
          additionalProperties:
            type: number
            format: double
          description: By tank.
      required:
      - date
      - quantities
      - trip
      - vehicle_name
      - vehicle_type
    SupplyDocument:
      additionalProperties: false
      description: The price and the limits of one product at a depot.
      properties:
        product:
          maxLength: 64
          minLength: 1
          type: string
        price:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - items:
              maximum: 1000000000.0
              minimum: 0
              type: number
            minItems: 1
            type: array
          - type: 'null'
        daily_limit:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - type: 'null'
          - items:
              anyOf:
              - maximum: 1000000000.0
                minimum: 0
                type: number
              - type: 'null'
            minItems: 1
            type: array
        limit:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - type: 'null'
      required:
      - product
      type: object
    SupplyLimit:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        depot:
          type: string
        product:
          type: string
        kind:
          enum:
          - out
          - daily
          - allocation
          type: string
          description: A daily limit holds for each day, and an allocation for the
            whole period. What dispatched trips have loaded counts against both.
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty for until further notice.
        quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          description: Empty if the depot is out.
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - depot
      - first_day
      - id
      - kind
      - last_day
      - product
      - quantity
      - updated_at
    SupplyLimitOrTally:
      oneOf:
      - $ref: '#/components/schemas/SupplyLimit'
      - $ref: '#/components/schemas/Tally'
    SupplyLimitRequest:
      type: object
      properties:
        depot:
          type: string
          minLength: 1
        product:
          type: string
          minLength: 1
        kind:
          enum:
          - out
          - daily
          - allocation
          type: string
          description: A daily limit holds for each day, and an allocation for the
            whole period. What dispatched trips have loaded counts against both.
        first_day:
          type: string
          format: date
        last_day:
          type:
          - string
          - 'null'
          format: date
          description: Empty for until further notice.
        quantity:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
          description: Empty if the depot is out.
      required:
      - depot
      - first_day
      - kind
      - product
    Tally:
      type: object
      properties:
        created:
          type: integer
        updated:
          type: integer
        unchanged:
          type: integer
      required:
      - created
      - unchanged
      - updated
    Tank:
      type: object
      properties:
        station:
          type: string
        code:
          type: string
          maxLength: 64
        product:
          type: string
        capacity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: The safe fill level.
        stock:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: At the start of the network's start date. In a live network,
            a new figure holds from now until the next reading.
        stock_entered_at:
          type: string
          format: date-time
          readOnly: true
        demand:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          description: 'Sales a day: one number, or seven from Monday to Sunday. In
            a live network, the forecast takes over as history grows.'
        call_in:
          type: boolean
          description: It gets only what is ordered, and needs no capacity, stock
            or demand.
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
        ullage_margin:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Room that every drop must leave free.
        holding_cost:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: -1000000000
          description: Of one unit for one day. If empty, as in the planning settings.
        probes:
          type: array
          items:
            type: integer
            minimum: 1
            maximum: 99
          description: Its number on the station's gauge. For manifolded tanks, all
            their numbers.
        safety_stock:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'What must be left at the end of a day: one number, or seven.
            If empty, the next day''s demand.'
        safety_rule:
          enum:
          - fixed
          - service_level
          - ''
          type: string
          description: In a live network. If empty, as in the forecast settings.
        stock_unknown:
          type: boolean
          description: The tank is not planned until it has a stock or a reading.
            Until then, its stock shows as 0.
        demand_unknown:
          type: boolean
          description: The tank is not planned until it has a demand, daily sales
            or a day of readings. Its demand shows as 0.
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/TankDay'
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - call_in
      - capacity
      - code
      - demand
      - demand_unknown
      - exceptions
      - holding_cost
      - in_use
      - probes
      - product
      - safety_rule
      - safety_stock
      - station
      - stock
      - stock_entered_at
      - stock_unknown
      - ullage_margin
      - updated_at
    TankDay:
      type: object
      description: An exception is always given whole, even in a PATCH of its owner.
      properties:
        date:
          type: string
          format: date
        demand:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
        safety_stock:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
      required:
      - date
      - demand
      - safety_stock
    TankDayRequest:
      type: object
      description: An exception is always given whole, even in a PATCH of its owner.
      properties:
        date:
          type: string
          format: date
        demand:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
        safety_stock:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 0
      required:
      - date
    TankDocument:
      additionalProperties: false
      description: A tank. `capacity`, `stock` and `demand` are required unless it
        is `call_in`.
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        product:
          maxLength: 64
          minLength: 1
          type: string
        capacity:
          exclusiveMinimum: 0
          maximum: 1000000000.0
          type: number
        stock:
          maximum: 1000000000.0
          minimum: 0
          type: number
        demand:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - items:
              maximum: 1000000000.0
              minimum: 0
              type: number
            minItems: 1
            type: array
        safety_stock:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - items:
              maximum: 1000000000.0
              minimum: 0
              type: number
            minItems: 1
            type: array
          - type: 'null'
        closing_stock:
          anyOf:
          - maximum: 1000000000.0
            minimum: 0
            type: number
          - type: 'null'
        runs_out_at:
          anyOf:
          - type: string
          - type: 'null'
        serve_by:
          anyOf:
          - type: string
          - type: 'null'
        call_in:
          type: boolean
          description: If left out, `false`.
        ullage_margin:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        holding_cost:
          anyOf:
          - maximum: 1000000000.0
            minimum: -1000000000.0
            type: number
          - type: 'null'
      required:
      - code
      - product
      type: object
    TankOrTally:
      oneOf:
      - $ref: '#/components/schemas/Tank'
      - $ref: '#/components/schemas/Tally'
    TankRequest:
      type: object
      properties:
        station:
          type: string
          minLength: 1
        code:
          type: string
          minLength: 1
          maxLength: 64
        product:
          type: string
          minLength: 1
        capacity:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: The safe fill level.
        stock:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: At the start of the network's start date. In a live network,
            a new figure holds from now until the next reading.
        demand:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          description: 'Sales a day: one number, or seven from Monday to Sunday. In
            a live network, the forecast takes over as history grows.'
        call_in:
          type: boolean
          description: It gets only what is ordered, and needs no capacity, stock
            or demand.
        in_use:
          type: boolean
          description: If not, it has no sales, deliveries or warnings. Its history
            stays.
        ullage_margin:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Room that every drop must leave free.
        holding_cost:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: -1000000000
          description: Of one unit for one day. If empty, as in the planning settings.
        probes:
          type: array
          items:
            type: integer
            minimum: 1
            maximum: 99
          description: Its number on the station's gauge. For manifolded tanks, all
            their numbers.
        safety_stock:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'What must be left at the end of a day: one number, or seven.
            If empty, the next day''s demand.'
        safety_rule:
          enum:
          - fixed
          - service_level
          - ''
          type: string
          description: In a live network. If empty, as in the forecast settings.
        stock_unknown:
          type: boolean
          description: The tank is not planned until it has a stock or a reading.
            Until then, its stock shows as 0.
        demand_unknown:
          type: boolean
          description: The tank is not planned until it has a demand, daily sales
            or a day of readings. Its demand shows as 0.
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/TankDayRequest'
      required:
      - code
      - product
      - station
    ThesisOptionsDocument:
      additionalProperties: false
      description: The choices that the thesis compares. The defaults are its best
        combination.
      properties:
        transfers:
          description: Move deliveries to earlier days.
          type: boolean
        eligible:
          description: 'E: how many of the most eligible transfers are tried.'
          maximum: 1000000
          minimum: 1
          type: integer
        max_stops:
          description: The most stops on a trip.
          maximum: 4
          minimum: 2
          type: integer
        local_search:
          description: The search within each day.
          enum:
          - none
          - lsv
          - lse
          type: string
        lns:
          description: Run the large neighbourhood search.
          type: boolean
        dummy_vehicle_cost:
          description: The cost per day of a vehicle beyond the available fleet.
          maximum: 1000000000.0
          minimum: 0
          type: number
      type: object
    TravelDocument:
      additionalProperties: false
      properties:
        detour_factor:
          exclusiveMinimum: 0
          maximum: 100
          type: number
          description: If left out, `1`.
        locations:
          anyOf:
          - items:
              maxLength: 64
              minLength: 1
              type: string
            type: array
          - type: 'null'
        km:
          anyOf:
          - items:
              items:
                anyOf:
                - maximum: 1000000000.0
                  minimum: 0
                  type: number
                - type: 'null'
              type: array
            type: array
          - type: 'null'
        minutes:
          anyOf:
          - items:
              items:
                anyOf:
                - maximum: 1000000000.0
                  minimum: 0
                  type: number
                - type: 'null'
              type: array
            type: array
          - type: 'null'
      type: object
    TravelMatrix:
      type: object
      properties:
        places:
          type: integer
        has_driving_times:
          type: boolean
        updated_at:
          type: string
          format: date-time
      required:
      - has_driving_times
      - places
      - updated_at
    Trip:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        plan:
          type: integer
        route:
          type: integer
        sequence:
          type:
          - integer
          - 'null'
          minimum: 0
          description: Its place in its route, from 1. A cancelled trip has lost it.
        day:
          type: integer
        date:
          type: string
          format: date
        depot:
          type: string
          description: Where it loads.
        vehicle_type:
          type: string
        vehicle:
          type: integer
        vehicle_code:
          type: string
        started:
          type: string
          description: When loading began, if it was already under way.
          maxLength: 5
        loading:
          type: string
          maxLength: 5
        departure:
          type: string
          maxLength: 5
        arrival:
          type: string
          description: Back at the depot.
          maxLength: 5
        km:
          type: number
          format: double
        weight_kg:
          type: number
          format: double
        tows_trailer:
          type: boolean
        routing_cost:
          type: number
          format: double
        stops:
          type: array
          items:
            $ref: '#/components/schemas/Stop'
        consignment:
          type: integer
          description: The same for this trip in every plan that has it.
        state:
          enum:
          - planned
          - dispatched
          - completed
          - cancelled
          type: string
        pinned:
          type: boolean
        dispatched_at:
          type:
          - string
          - 'null'
          format: date-time
        completed_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_at:
          type:
          - string
          - 'null'
          format: date-time
        actual_drops:
          type: array
          items:
            $ref: '#/components/schemas/ActualDrop'
        updated_at:
          type: string
          format: date-time
        shift:
          type: integer
        not_before:
          type: string
          description: If it loads later than it could.
          maxLength: 5
        leaves_home:
          type: string
          description: If it first drives to another depot.
          maxLength: 5
        breaks:
          type: array
          items:
            $ref: '#/components/schemas/Pause'
          description: The driver's.
        waits:
          type: array
          items:
            $ref: '#/components/schemas/Pause'
          description: Besides the breaks.
        actual_loads:
          type: array
          items:
            $ref: '#/components/schemas/ActualLoad'
        bill_of_lading:
          type: string
        actual_km:
          type:
          - number
          - 'null'
          format: double
        broke_down:
          type: boolean
      required:
      - actual_drops
      - actual_km
      - actual_loads
      - arrival
      - bill_of_lading
      - breaks
      - broke_down
      - cancelled_at
      - completed_at
      - consignment
      - date
      - day
      - departure
      - depot
      - dispatched_at
      - id
      - km
      - leaves_home
      - loading
      - not_before
      - pinned
      - plan
      - route
      - routing_cost
      - sequence
      - shift
      - started
      - state
      - stops
      - tows_trailer
      - updated_at
      - vehicle
      - vehicle_code
      - vehicle_type
      - waits
      - weight_kg
    TripBatchRequest:
      type: object
      properties:
        trips:
          type: array
          items:
            type: integer
            minimum: 1
          description: Their ids.
          maxItems: 1000
      required:
      - trips
    TripChangesDocument:
      additionalProperties: false
      description: How a plan differs from the plan in force, in the trips that have
        a price.
      properties:
        planned:
          type: integer
        changed:
          type: integer
        price:
          type: number
        needed:
          anyOf:
          - type: integer
          - type: 'null'
        gain:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - planned
      - changed
      - price
      type: object
    TripDocument:
      additionalProperties: false
      description: 'One truckload: from a depot to its stops, and on to the next trip''s
        depot or home.'
      properties:
        day:
          maximum: 1000000
          minimum: 1
          type: integer
        vehicle_type:
          maxLength: 64
          minLength: 1
          type: string
        vehicle:
          maximum: 1000000
          minimum: 1
          type: integer
        shift:
          anyOf:
          - maximum: 1000000
            minimum: 1
            type: integer
          - type: 'null'
        depot:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
        started:
          anyOf:
          - type: string
          - type: 'null'
        not_before:
          anyOf:
          - type: string
          - type: 'null'
        stops:
          items:
            $ref: '#/components/schemas/StopDocument'
          minItems: 1
          type: array
        date:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        vehicle_code:
          anyOf:
          - maxLength: 64
            minLength: 1
            type: string
          - type: 'null'
        leaves_home:
          anyOf:
          - type: string
          - type: 'null'
        loading:
          anyOf:
          - type: string
          - type: 'null'
        departure:
          anyOf:
          - type: string
          - type: 'null'
        arrival:
          anyOf:
          - type: string
          - type: 'null'
        breaks:
          anyOf:
          - items:
              $ref: '#/components/schemas/PauseDocument'
            type: array
          - type: 'null'
        waits:
          anyOf:
          - items:
              $ref: '#/components/schemas/PauseDocument'
            type: array
          - type: 'null'
        km:
          anyOf:
          - type: number
          - type: 'null'
        weight_kg:
          anyOf:
          - type: number
          - type: 'null'
        tows_trailer:
          anyOf:
          - type: boolean
          - type: 'null'
        routing_cost:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - day
      - vehicle_type
      - vehicle
      - stops
      type: object
    Undelivered:
      type: object
      description: These add up to what was really loaded, less what was delivered.
      properties:
        returned:
          type: number
          format: double
        carried_over:
          type: number
          format: double
          description: To a later trip.
        written_off:
          type: number
          format: double
        on_board:
          type: number
          format: double
      required:
      - carried_over
      - on_board
      - returned
      - written_off
    UndoRequest:
      type: object
      properties:
        edit:
          type: integer
          description: The id of the last edit, so that no other is undone.
    UnfilledOrderDocument:
      additionalProperties: false
      description: An order that gets less than its least quantity. `quantity` is
        what it lacks.
      properties:
        order:
          type: string
        quantity:
          type: number
        cause:
          anyOf:
          - $ref: '#/components/schemas/CauseDocument'
          - type: 'null'
        reason:
          type: string
      required:
      - order
      - quantity
      - reason
      type: object
    UnloadedRequest:
      type: object
      properties:
        compartment:
          type: integer
        quantity:
          type: number
          format: double
          minimum: 0
          description: 0 if it was not delivered.
        delivered_at:
          type: string
          format: date-time
          description: When unloading ended.
        station:
          type: string
          minLength: 1
          description: To tell the drops of a metered compartment apart.
        tank:
          type: string
          minLength: 1
          description: To tell the drops of a metered compartment apart.
        order:
          type: string
          description: To tell the drops of a metered compartment apart.
        number:
          type: integer
          description: Its place among the compartment's drops, from 1.
      required:
      - compartment
    UploadedMatrix:
      type: object
      properties:
        places:
          type: integer
        has_driving_times:
          type: boolean
        updated_at:
          type: string
          format: date-time
        warnings:
          type: array
          items:
            type: string
      required:
      - has_driving_times
      - places
      - updated_at
      - warnings
    Vehicle:
      type: object
      properties:
        vehicle_type:
          type: string
        code:
          type: string
          maxLength: 64
        unavailable:
          type: array
          items:
            type: string
          description: 'Days off the road, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - code
      - unavailable
      - updated_at
      - vehicle_type
    VehicleDocument:
      additionalProperties: false
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        unavailable:
          items:
            type: string
          type: array
      required:
      - code
      type: object
    VehicleOrTally:
      oneOf:
      - $ref: '#/components/schemas/Vehicle'
      - $ref: '#/components/schemas/Tally'
    VehicleRequest:
      type: object
      properties:
        vehicle_type:
          type: string
          minLength: 1
        code:
          type: string
          minLength: 1
          maxLength: 64
        unavailable:
          type: array
          items:
            type: string
          description: 'Days off the road, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.'
      required:
      - code
      - vehicle_type
    VehicleType:
      type: object
      properties:
        code:
          type: string
          maxLength: 64
        depot:
          type: string
        count:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'How many can work: one number, or seven from Monday to Sunday.
            Leave it empty if you name the vehicles.'
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/FleetDay'
        unlimited:
          type: boolean
          description: As many can be had as a plan needs, as with hired trucks.
        vehicles:
          type: array
          items:
            type: string
          readOnly: true
        compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        trailer_compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        min_fill:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minimum fill
          description: The least share of a used compartment, from 0 to 1.
        max_payload_kg:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Payload (kg)
          description: Empty for no limit.
        max_stops:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          title: Most stops on a trip
          description: Empty for no limit.
        max_trips:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most trips in a shift
        shift_start:
          type: string
          description: As HH:MM.
          maxLength: 5
        shift_end:
          type: string
          description: A night shift runs from 22:00 to 30:00.
          maxLength: 5
        speed_kmh:
          type: number
          format: double
          maximum: 1000000
          minimum: 0.001
          title: Speed (km/h)
        cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
        trailer_cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Extra, when it tows the trailer.
        cost_per_shift:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For each vehicle and shift worked.
        fleet_cost_per_day:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: On every day, for each vehicle that the busiest shift needs.
        loads_at:
          type: array
          items:
            type: string
          description: All the depots at which it may load. Tick none if it loads
            only at its own.
        extra_shifts:
          type: array
          items:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Further shifts
          description: 'If other drivers take the trucks over, such as: 14:00-22:00,
            22:00-30:00.'
        driver_rules:
          enum:
          - eu
          - us
          - ''
          type: string
          title: Drivers' hours
          description: A preset for breaks and driving time. A figure of your own
            overrides it.
        break_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of a break
        break_after_driving:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of driving before a break
        break_after_work:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of work before a break
        max_driving_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Most minutes of driving in a shift
        unload_per_minute:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1.0e-06
          title: Quantity unloaded in a minute
          description: Its time is added to the station's minutes for a stop.
        metered:
          type: boolean
          description: With a meter, one compartment can serve several tanks and stops.
        compartment_products:
          type:
          - array
          - 'null'
          items:
            type:
            - array
            - 'null'
            items:
              type: string
          description: 'For each compartment, the trailer''s too: its products, or
            null for all.'
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - break_after_driving
      - break_after_work
      - break_minutes
      - code
      - compartment_products
      - compartments
      - cost_per_km
      - cost_per_shift
      - count
      - depot
      - driver_rules
      - exceptions
      - extra_shifts
      - fleet_cost_per_day
      - loads_at
      - max_driving_minutes
      - max_payload_kg
      - max_stops
      - max_trips
      - metered
      - min_fill
      - shift_end
      - shift_start
      - speed_kmh
      - trailer_compartments
      - trailer_cost_per_km
      - unlimited
      - unload_per_minute
      - updated_at
      - vehicles
    VehicleTypeDocument:
      additionalProperties: false
      properties:
        code:
          maxLength: 64
          minLength: 1
          type: string
        depot:
          maxLength: 64
          minLength: 1
          type: string
        count:
          anyOf:
          - maximum: 1000000
            minimum: 0
            type: integer
          - items:
              maximum: 1000000
              minimum: 0
              type: integer
            minItems: 1
            type: array
          - type: 'null'
        vehicles:
          anyOf:
          - items:
              $ref: '#/components/schemas/VehicleDocument'
            type: array
          - type: 'null'
        compartments:
          items:
            exclusiveMinimum: 0
            maximum: 1000000000.0
            type: number
          maxItems: 24
          minItems: 1
          type: array
        trailer_compartments:
          items:
            exclusiveMinimum: 0
            maximum: 1000000000.0
            type: number
          maxItems: 24
          type: array
        min_fill:
          maximum: 1
          minimum: 0
          type: number
          description: If left out, `1`.
        max_payload_kg:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1000000000.0
            type: number
          - type: 'null'
        max_stops:
          anyOf:
          - maximum: 1000000
            minimum: 1
            type: integer
          - type: 'null'
        max_trips:
          maximum: 1000000
          minimum: 1
          type: integer
          description: If left out, `1`.
        shift:
          items:
            type: string
          maxItems: 2
          minItems: 2
          type: array
          description: If left out, `["00:00", "24:00"]`.
        speed_kmh:
          maximum: 1000000.0
          minimum: 0.001
          type: number
          description: If left out, `50`.
        cost_per_km:
          maximum: 1000000000.0
          minimum: 0
          type: number
        trailer_cost_per_km:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        cost_per_shift:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        fleet_cost_per_day:
          maximum: 1000000000.0
          minimum: 0
          type: number
          description: If left out, `0`.
        loads_at:
          anyOf:
          - items:
              maxLength: 64
              minLength: 1
              type: string
            minItems: 1
            type: array
          - type: 'null'
        shifts:
          anyOf:
          - items:
              items:
                type: string
              maxItems: 2
              minItems: 2
              type: array
            maxItems: 24
            minItems: 1
            type: array
          - type: 'null'
        max_driving_minutes:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1000000000.0
            type: number
          - type: 'null'
        breaks:
          anyOf:
          - $ref: '#/components/schemas/BreaksDocument'
          - type: 'null'
        unload_per_minute:
          anyOf:
          - maximum: 1000000000.0
            minimum: 1.0e-06
            type: number
          - type: 'null'
        metered:
          type: boolean
          description: If left out, `false`.
        compartment_products:
          anyOf:
          - items:
              anyOf:
              - items:
                  maxLength: 64
                  minLength: 1
                  type: string
                type: array
              - type: 'null'
            type: array
          - type: 'null'
      required:
      - code
      - depot
      - compartments
      - cost_per_km
      type: object
    VehicleTypeOrTally:
      oneOf:
      - $ref: '#/components/schemas/VehicleType'
      - $ref: '#/components/schemas/Tally'
    VehicleTypeRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 64
        depot:
          type: string
          minLength: 1
        count:
          oneOf:
          - type: number
            minimum: 0
          - type: array
            items:
              type: number
              minimum: 0
            minItems: 7
            maxItems: 7
          - type: 'null'
          description: 'How many can work: one number, or seven from Monday to Sunday.
            Leave it empty if you name the vehicles.'
        exceptions:
          type: array
          items:
            $ref: '#/components/schemas/FleetDayRequest'
        unlimited:
          type: boolean
          description: As many can be had as a plan needs, as with hired trucks.
        compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        trailer_compartments:
          type: array
          items:
            type: number
            format: double
            maximum: 1000000000
          maxItems: 24
        min_fill:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          title: Minimum fill
          description: The least share of a used compartment, from 0 to 1.
        max_payload_kg:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Payload (kg)
          description: Empty for no limit.
        max_stops:
          type:
          - integer
          - 'null'
          maximum: 1000000
          minimum: 1
          title: Most stops on a trip
          description: Empty for no limit.
        max_trips:
          type: integer
          maximum: 1000000
          minimum: 1
          title: Most trips in a shift
        shift_start:
          type: string
          minLength: 1
          description: As HH:MM.
          maxLength: 5
        shift_end:
          type: string
          minLength: 1
          description: A night shift runs from 22:00 to 30:00.
          maxLength: 5
        speed_kmh:
          type: number
          format: double
          maximum: 1000000
          minimum: 0.001
          title: Speed (km/h)
        cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
        trailer_cost_per_km:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: Extra, when it tows the trailer.
        cost_per_shift:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: For each vehicle and shift worked.
        fleet_cost_per_day:
          type: number
          format: double
          maximum: 1000000000
          minimum: 0
          description: On every day, for each vehicle that the busiest shift needs.
        loads_at:
          type: array
          items:
            type: string
            minLength: 1
          description: All the depots at which it may load. Tick none if it loads
            only at its own.
        extra_shifts:
          type: array
          items:
            type: array
            items:
              type: string
              pattern: ^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$
            minItems: 2
            maxItems: 2
          title: Further shifts
          description: 'If other drivers take the trucks over, such as: 14:00-22:00,
            22:00-30:00.'
        driver_rules:
          enum:
          - eu
          - us
          - ''
          type: string
          title: Drivers' hours
          description: A preset for breaks and driving time. A figure of your own
            overrides it.
        break_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of a break
        break_after_driving:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of driving before a break
        break_after_work:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1
          title: Minutes of work before a break
        max_driving_minutes:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          title: Most minutes of driving in a shift
        unload_per_minute:
          type:
          - number
          - 'null'
          format: double
          maximum: 1000000000
          minimum: 1.0e-06
          title: Quantity unloaded in a minute
          description: Its time is added to the station's minutes for a stop.
        metered:
          type: boolean
          description: With a meter, one compartment can serve several tanks and stops.
        compartment_products:
          type:
          - array
          - 'null'
          items:
            type:
            - array
            - 'null'
            items:
              type: string
              minLength: 1
          description: 'For each compartment, the trailer''s too: its products, or
            null for all.'
      required:
      - code
      - compartments
      - cost_per_km
      - depot
    WhatIf:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        url:
          type: string
          format: uri
          readOnly: true
        status:
          enum:
          - queued
          - running
          - finished
          - failed
          - errored
          - cancelled
          type: string
        description:
          type: string
        changes:
          $ref: '#/components/schemas/ChangesDocument'
        notes:
          type: array
          items:
            type: string
        plan:
          type:
          - integer
          - 'null'
          description: The plan whose scenario was copied. Without one, it was the
            network's.
        created_by:
          type:
          - string
          - 'null'
        created_at:
          type: string
          format: date-time
        baseline_run:
          type: integer
        changed_run:
          type: integer
        baseline_plan:
          type:
          - integer
          - 'null'
        changed_plan:
          type:
          - integer
          - 'null'
        comparison:
          type:
          - string
          - 'null'
          readOnly: true
          description: Once both runs have finished.
        updated_at:
          type: string
          format: date-time
      required:
      - baseline_plan
      - baseline_run
      - changed_plan
      - changed_run
      - changes
      - comparison
      - created_at
      - created_by
      - description
      - id
      - notes
      - plan
      - status
      - updated_at
      - url
    Work:
      type: object
      properties:
        delivered:
          type: number
          format: double
        loaded:
          type: number
          format: double
        load_factor:
          type:
          - number
          - 'null'
          format: double
          description: '`loaded` over the compartments'' room.'
        km:
          type: number
          format: double
          description: A trip whose km were not reported counts as planned.
        driving_cost:
          type: number
          format: double
        vehicle_cost:
          type: number
          format: double
          description: Of the shifts and days that trucks worked.
        cost:
          type: number
          format: double
          description: The sum of these two.
        cost_per_1000:
          type:
          - number
          - 'null'
          format: double
      required:
      - cost
      - cost_per_1000
      - delivered
      - driving_cost
      - km
      - load_factor
      - loaded
      - vehicle_cost
  securitySchemes:
    basicAuth:
      type: http
      scheme: basic
    bearerAuth:
      type: http
      scheme: bearer
    cookieAuth:
      type: apiKey
      in: cookie
      name: sessionid
