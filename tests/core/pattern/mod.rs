mod canonical;
mod drawing;
