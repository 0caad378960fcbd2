create table categories (
  id integer primary key,
  name varchar(40) not null unique,
  parent_id integer references categories (id)
);

create table tags (
  id integer primary key,
  name varchar(20) not null unique
);

create table products (
  id integer primary key,
  ean varchar(13) not null unique,
  name varchar(80) not null,
  cents integer not null check (cents >= 0),
  in_stock boolean not null,
  category_id integer not null references categories (id)
);

create table product_tags (
  product_id integer not null references products (id) on delete cascade,
  tag_id integer not null references tags (id),
  primary key (product_id, tag_id)
);

create table customers (
  id integer primary key,
  csv_id integer unique,
  name varchar(80) not null,
  email varchar(120) not null unique,
  since date
);

create table orders (
  id integer primary key,
  number varchar(10) not null unique,
  placed date not null,
  customer_id integer not null references customers (id)
);

create table order_lines (
  id integer primary key,
  order_id integer not null references orders (id) on delete cascade,
  product_id integer not null references products (id),
  quantity integer not null check (quantity > 0)
);
