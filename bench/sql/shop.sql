-- Five related tables. Runs on PostgreSQL and MariaDB.
create table customers (
  id integer primary key,
  name varchar(100) not null,
  email varchar(100) not null unique,
  joined date not null
);
create table products (
  id integer primary key,
  sku varchar(20) not null unique,
  price decimal(10, 2) not null,
  description text
);
create table orders (
  id integer primary key,
  customer_id integer not null,
  state varchar(10) not null default 'new',
  ordered_on date not null,
  note text,
  foreign key (customer_id) references customers (id)
);
create table order_lines (
  id integer primary key,
  order_id integer not null,
  product_id integer not null,
  quantity integer not null,
  price decimal(10, 2) not null,
  foreign key (order_id) references orders (id),
  foreign key (product_id) references products (id)
);
create table payments (
  id integer primary key,
  order_id integer not null,
  amount decimal(12, 2) not null,
  reference varchar(40),
  foreign key (order_id) references orders (id)
);
create index orders_by_customer on orders (customer_id);
create index lines_by_order on order_lines (order_id);
create index lines_by_product on order_lines (product_id);
create index payments_by_order on payments (order_id);
